// A program's own hooks and patches beside ours. Real tools are in tools/neighbours.
import assert from 'node:assert/strict';
import Module from 'node:module';
import { describe, test } from 'node:test';
import {
  FROM_SOURCE,
  IMPORT,
  NODE_MAJOR,
  Project,
  REQUIRE,
  assertHas,
  member,
  root,
  under,
} from './support/project.mjs';

/** Node 26 deprecates `module.register()`. */
const QUIET = ['--no-deprecation', '--disable-warning=ExperimentalWarning'];

const REGISTRATIONS = {
  register: "Module.register('./hooks.js', import.meta.url);",
  ...(Module.registerHooks && { registerHooks: "Module.registerHooks(await import('./hooks.js'));" }),
};

/** Gives the output of `main` with `hooks` registered before the loader, after it, and by the program itself. */
function inEveryOrder(registration, hooks, files, main) {
  const project = new Project({
    ...root(),
    ...files,
    'hooks.js': hooks,
    'other.js': `
      import Module from 'node:module';
      ${registration}`,
    'late.js': `
      import './other.js';
      await import('./${main}');`,
  });
  const orders = [
    ['--import', './other.js', ...IMPORT, main],
    [...IMPORT, '--import', './other.js', main],
    [...IMPORT, 'late.js'],
  ];
  return orders.map((args) => project.node([...QUIET, ...args]).output);
}

const [, MINOR, PATCH] = process.versions.node.split('.').map(Number);
const FIRST_SOUND = { 22: [22, 3], 24: [11, 1] }[NODE_MAJOR] ?? [0, 0];

/** Where our hooks are on a thread, Node does not hand them the conditions of synchronous ones. */
const WITH_SOUND_SYNC_HOOKS = {
  skip: (MINOR - FIRST_SOUND[0] || PATCH - FIRST_SOUND[1]) < 0 && 'this Node drops the conditions',
};

const thrice = (output) => [output, output, output];

for (const [kind, registration] of Object.entries(REGISTRATIONS)) {
  describe(`hooks from ${kind}()`, () => {
    const ADDS_EDGE = `
      export const resolve = (specifier, context, next) =>
        next(specifier, specifier === 'elsewhere' ? context : { ...context, conditions: [...context.conditions, 'edge'] });`;
    const named = (...names) => Object.fromEntries(names.map((name) => [name, `export const name = '${name}';`]));
    const BY_EDGE = { exports: { edge: './edge.js', default: './usual.js' } };
    const PACKAGES = {
      ...under('node_modules/installed', {
        'package.json': { type: 'module', ...BY_EDGE },
        ...named('edge.js', 'usual.js'),
      }),
      ...member('elsewhere', BY_EDGE, named('edge.js', 'usual.js')),
      ...member(
        'own',
        { exports: { edge: { development: './edge.ts', default: './edge.js' }, development: './usual.ts' } },
        named('edge.ts', 'edge.js', 'usual.ts'),
      ),
    };

    test('add conditions to import', kind === 'registerHooks' ? WITH_SOUND_SYNC_HOOKS : {}, () => {
      const main = `
        import { name as installed } from 'installed';
        import { name as own } from 'own';
        import { name as elsewhere } from 'elsewhere';
        console.log(installed as string, own, elsewhere);`;
      const outputs = inEveryOrder(registration, ADDS_EDGE, { ...PACKAGES, 'main.ts': main }, 'main.ts');
      assert.deepEqual(outputs, thrice('edge.js edge.ts usual.js'));
    });

    if (kind === 'registerHooks') {
      test('add conditions to require', WITH_SOUND_SYNC_HOOKS, () => {
        const main = "console.log(...['installed', 'own', 'elsewhere'].map((id: string) => require(id).name));";
        const outputs = inEveryOrder(registration, ADDS_EDGE, { ...PACKAGES, 'main.cts': main }, 'main.cts');
        assert.deepEqual(outputs, thrice('edge.js edge.ts usual.js'));
      });

      test('change the source of CommonJS, imported or required', () => {
        const hooks = `
          export function load(url, context, next) {
            const loaded = next(url, context);
            return url.endsWith('.cts') ? { ...loaded, source: String(loaded.source).replace('UNSET', 'b42') } : loaded;
          }`;
        const files = {
          'imported.cts': `
            export const id: string = 'UNSET';
            export { required } from './required.cjs';`,
          'required.cts': "export const required: string = 'UNSET';",
          'main.ts': `
            import { id, required } from './imported.cjs';
            console.log(id, required);`,
        };
        assert.deepEqual(inEveryOrder(registration, hooks, files, 'main.ts'), thrice('b42 b42'));
      });
    }

    test('get JavaScript to load', () => {
      const hooks = `
        function stamp(url, loaded) {
          if (!url.endsWith('/build.ts')) return loaded;
          const source = String(loaded.source);
          return { ...loaded, source: source.replace('UNSET', source.includes('enum') ? 'TypeScript' : 'JavaScript') };
        }
        export function load(url, context, next) {
          const loaded = next(url, context);
          return loaded.then?.((settled) => stamp(url, settled)) ?? stamp(url, loaded);
        }`;
      const files = {
        'build.ts': "export enum Build { Id = 'UNSET' }",
        'main.ts': `
          import { Build } from './build.js';
          console.log(Build.Id);`,
      };
      assert.deepEqual(inEveryOrder(registration, hooks, files, 'main.ts'), thrice('JavaScript'));
    });

    test('serve modules of their own, also in place of a package', () => {
      const hooks = `
        export const resolve = (specifier, context, next) =>
          ['virtual', 'mocked'].includes(specifier) ? { url: 'own:' + specifier, shortCircuit: true } : next(specifier, context);
        export const load = (url, context, next) =>
          url.startsWith('own:') ? { format: 'module', source: 'export default 1', shortCircuit: true } : next(url, context);`;
      const files = {
        ...member('lib', FROM_SOURCE, { 'src/index.ts': "export const name: string = 'source';" }),
        ...member('mocked', FROM_SOURCE, { 'src/index.ts': 'export default 2;' }),
        'main.ts': `
          import one from 'virtual';
          import mocked from 'mocked';
          import { name } from 'lib';
          console.log(one as number, mocked, name);`,
      };
      assert.deepEqual(inEveryOrder(registration, hooks, files, 'main.ts'), thrice('1 1 source'));
    });
  });
}

test('a hook that comes after much has been required still sees require', { skip: !Module.registerHooks }, () => {
  const parts = Array.from({ length: 30 }, (_, index) => [`part${index}.cts`, 'export const a: number = 1;']);
  const project = new Project({
    ...Object.fromEntries(parts),
    'main.cjs': `
      for (let index = 0; index < 30; index++) require('./part' + index + '.cts');
      require('node:module').registerHooks({
        resolve: (specifier, context, next) => next(specifier === 'alias' ? './part0.cts' : specifier, context),
      });
      console.log(require('alias').a);`,
  });
  assert.equal(project.load('main.cjs').output, '1');
});

test('--loader says what to write', () => {
  new Project({ 'main.ts': '' }).node(['--loader', '@x/devloader', 'main.ts']).fails('Write --import @x/devloader');
});

test('asynchronous hooks may be written in TypeScript', () => {
  const project = new Project({
    ...root(),
    'hooks.ts': `
      enum Url { One = 'data:text/javascript,export default 1' }
      export const resolve = (specifier: string, context: object, next: Function) =>
        specifier === 'one' ? { url: Url.One, shortCircuit: true } : next(specifier, context);`,
    'main.js': `
      import { register } from 'node:module';
      register('./hooks.ts', import.meta.url);
      console.log((await import('one')).default);`,
  });
  // Node runs a `--require` preload again on the thread of those hooks.
  for (const flags of [IMPORT, REQUIRE, [...REQUIRE, '--loader', 'data:text/javascript,']])
    assert.equal(project.node([...QUIET, ...flags, 'main.js']).output, '1');
});

describe('require.extensions', () => {
  // As in pirates, which Babel, Playwright and nyc use.
  const WRAP = `
    const earlier = require.extensions['.ts'] ?? require.extensions['.js'];
    require.extensions['.ts'] = (module, file) => {
      const run = module._compile;
      module._compile = (code) => {
        module._compile = run;
        return module._compile(code.replace('MARK', 'wrapped'), file);
      };
      earlier(module, file);
    };`;

  for (const [order, flags] of Object.entries({
    before: ['-r', './wrap.cjs', ...REQUIRE],
    after: [...REQUIRE, '-r', './wrap.cjs'],
  })) {
    test(`a handler ${order} ours, for a file that is required or imported`, () => {
      const project = new Project({
        'package.json': {},
        'wrap.cjs': WRAP,
        'requires.cjs': "require('./a.ts');",
        'imports.mjs': "import './a.ts';",
        'a.ts': `
          enum A { B }
          console.log('MARK' as string, typeof require, require.cache[__filename] === module);`,
      });
      for (const file of ['requires.cjs', 'imports.mjs'])
        assert.equal(project.node([...flags, file]).output, 'wrapped function true');
    });
  }

  for (const [beside, flags] of Object.entries({ alone: [], 'in company': ['-r', './idle.js'] })) {
    test(`lists TypeScript, which an installed package still does not find, ${beside}`, () => {
      const project = new Project({
        'package.json': {},
        'tsconfig.json': {},
        'idle.js': '',
        ...under('node_modules/installed', {
          'only.ts': "module.exports = 'decoy';",
          'both.ts': "module.exports = 'decoy';",
          'both/index.js': "module.exports = 'folder';",
          'index.js': `
            exports.both = require('./both');
            try {
              require('./only');
            } catch (error) {
              exports.only = error.code;
            }`,
        }),
        'main.js': `
          const listed = Object.keys(require.extensions).filter((extension) => extension !== '.mjs');
          console.log(...Object.values(require('installed')), ...listed.slice(0, 3), ...listed.slice(3).sort());`,
      });
      assert.equal(
        project.node([...REQUIRE, ...flags, 'main.js']).output,
        'folder MODULE_NOT_FOUND .js .json .node .cts .jsx .mts .ts .tsx',
      );
    });
  }

  test('an entry that Node finds in a folder is not taken over by a TypeScript file', () => {
    const project = new Project({
      ...root({}),
      'job.ts': "console.log('decoy');",
      'job/index.js': "console.log('folder');",
    });
    for (const flags of [IMPORT, REQUIRE]) assert.equal(project.node([...flags, 'job']).output, 'folder');
  });

  test('an alias that an earlier patch adds leads from TypeScript to TypeScript', () => {
    const project = new Project({
      'alias.cjs': `
        const Module = require('node:module');
        const earlier = Module._resolveFilename;
        Module._resolveFilename = (request, ...rest) => earlier(request.replace('@src', __dirname), ...rest);`,
      'part.ts': "module.exports = 'part' as string;",
      'main.cts': "console.log(require('@src/part'));",
    });
    assert.equal(project.node(['-r', './alias.cjs', ...REQUIRE, 'main.cts']).output, 'part');
  });

  test("another tool's extension is found", () => {
    const project = new Project({
      'note.txt': '',
      'note/index.js': "module.exports = 'decoy';",
      'main.cjs': `
        require.extensions['.txt'] = (module) => void (module.exports = 'text');
        console.log(require('./note'));`,
    });
    assert.equal(project.load('main.cjs').output, 'text');
  });
});

test('a program that wraps or mocks what modules are loaded with sees nothing of ours', () => {
  const project = new Project({
    'package.json': { type: 'commonjs' },
    'part.ts': `
      import os from 'node:os';
      export const fail = (): never => { throw new Error(typeof os); };`,
    'broken.ts': 'const a = (;',
    'main.js': `
      const Module = require('node:module');
      const fs = require('node:fs');
      const asked = [];
      function spy(owner, name) {
        const original = owner[name];
        owner[name] = function (id, ...rest) {
          asked.push(String(id));
          return original.call(this, id, ...rest);
        };
      }
      spy(process, 'getBuiltinModule');
      spy(Module.prototype, 'require');
      spy(fs, 'readFileSync');
      for (const step of [() => require('./part.ts').fail(), () => require('./broken.ts'), () => require('gone')]) {
        try {
          step();
        } catch (error) {
          void error.stack;
        }
      }
      console.log(...asked.filter((id) => !id.includes('runtime')));`,
  });
  assert.equal(project.load('main.js').output, './part.ts node:os ./broken.ts gone');
});

test("a formatter of stack traces that was there first gets V8's own frames", () => {
  const project = new Project({
    'package.json': {},
    'format.js': `
      const format = (_, [top]) => [top.constructor.name, top.getLineNumber()].join(' ');
      Error.prepareStackTrace = format;
      process.on('exit', () => console.log(Error.prepareStackTrace === format));`,
    'main.ts': `
      enum Level { Low }
      export const stack = new Error().stack;
      console.log(stack);`,
  });
  assert.equal(project.node(['-r', './format.js', ...REQUIRE, 'main.ts']).output, 'CallSite 3\ntrue');
});

for (const type of ['module', 'commonjs']) {
  test(`--frozen-intrinsics, type ${type}`, () => {
    const project = new Project({
      'package.json': { type },
      'gear.ts': 'export enum Gear { Low = 4 }',
      'main.ts': `
        import { Gear } from './gear.js';
        console.log(String(Gear.Low));
        import('./gone.js').catch((error) => {
          console.log(error.message);
          console.error(new Error('thrown' as string).stack);
          throw new Error();
        });`,
    });
    for (const flags of [IMPORT, REQUIRE]) {
      const result = project.node([...QUIET, '--frozen-intrinsics', ...flags, 'main.ts']).fails('thrown', 'main.ts:6:');
      assertHas(result.stdout, /^4\nCannot find module/);
    }
  });
}

describe('JSON with no attribute', () => {
  const files = {
    ...root(),
    'idle.js': '',
    'limits.json': { most: 12, 'odd name': 1, default: 'own' },
    'main.ts': `
      import fs from 'node:fs';
      const name: string = './limits.json';
      const [plain, strict] = [await import(name), await import(name, { with: { type: 'json' } })];
      console.log(plain.most, plain['odd name'], plain.default.default, plain.default === strict.default);
      console.log(fs.existsSync(new URL(import.meta.resolve(name))), await (await import('./plain.js')).default);`,
    'plain.js': "export default import('./limits.json').catch((error) => error.code);",
  };

  for (const [beside, flags] of Object.entries({ alone: [], 'in company': ['--import', './idle.js'] })) {
    test(`is for TypeScript only, ${beside}`, () => {
      const { output } = new Project(files).node([...QUIET, ...IMPORT, ...flags, 'main.ts']);
      assertHas(output, /^12 1 own true\ntrue ERR_IMPORT_(ATTRIBUTE|ASSERTION_TYPE)_MISSING$/);
    });
  }

  test('that is malformed is named', () => {
    new Project({ ...files, 'limits.json': '{' }).load('main.ts').fails('SyntaxError', 'limits.json');
  });
});

describe("CommonJS's names in a TypeScript ES module", () => {
  const ADVICE = {
    "require('node:os')": 'createRequire(import.meta.url)',
    __dirname: 'import.meta.dirname',
    __filename: 'import.meta.filename',
    'module.exports = 1': 'Use `export`',
  };
  for (const [use, advice] of Object.entries(ADVICE)) {
    test(`${use} says what to write, caught or not`, () => {
      const project = new Project({
        ...root(),
        'uncaught.ts': `console.log(${use});`,
        'caught.ts': `
          try {
            console.log(${use});
          } catch (error) {
            console.log((error as Error).stack);
          }`,
      });
      const { stderr } = project.load('uncaught.ts').fails('ReferenceError', advice, 'uncaught.ts:1');
      assert.equal(stderr.split(advice).length, 2);
      assertHas(project.load('caught.ts').output, advice);
    });
  }

  test("JavaScript keeps Node's words", () => {
    const project = new Project({
      ...root(),
      'enum.ts': 'export enum E { A }',
      'main.js': "import './enum.ts';\n__dirname;",
    });
    assert.doesNotMatch(project.load('main.js').fails('__dirname is not defined').stderr, /import\.meta/);
  });
});

test('a missing TypeScript entry is one line, and any other is for Node to report', () => {
  const project = new Project({ ...root(), 'main.ts': "import './gone.js';" });
  for (const flags of [IMPORT, REQUIRE]) {
    const { stderr } = project.node([...flags, 'gone.ts']).fails(project.path('gone.ts'), 'MODULE_NOT_FOUND');
    assert.equal(stderr.split('\n').length, 1);
    for (const file of ['gone.js', 'main.ts']) project.node([...flags, file]).fails('MODULE_NOT_FOUND', '    at ');
  }
});
