// The ways in, and life among Node's other features.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import {
  FROM_SOURCE,
  IMPORT,
  IS_WINDOWS,
  LOADER_URL,
  Project,
  REQUIRE,
  assertHas,
  member,
  root,
  slashes,
} from './support/project.mjs';

const create = (files, options) =>
  new Project(
    {
      ...root(),
      ...member('lib', FROM_SOURCE, {
        'src/index.ts': "export { name } from 'inner';",
        'dist/index.js': "export const name = 'built';",
      }),
      ...member('inner', FROM_SOURCE, {
        'src/index.ts': `
          enum Name { Own = 'source' }
          export const name: string = Name.Own;`,
      }),
      'imports.js': `
        import { name } from 'lib';
        console.log(name);`,
      'requires.cjs': "console.log(require('lib').name);",
      ...files,
    },
    options,
  );

const WAYS = {
  '--import': [IMPORT],
  '--require': [REQUIRE],
  '/register': [['--require', '@x/devloader/register']],
  'both flags': [[...REQUIRE, ...IMPORT]],
  NODE_OPTIONS: [[], { env: { NODE_OPTIONS: '--import @x/devloader' } }],
};

for (const [name, [flags, options]] of Object.entries(WAYS)) {
  test(`${name} covers import and require`, () => {
    const project = create();
    for (const file of ['imports.js', 'requires.cjs'])
      assert.equal(project.node([...flags, file], options).output, 'source');
  });
}

test('a config file registers it for itself', () => {
  const project = create({
    'config.cjs': `
      require('@x/devloader');
      require('./requires.cjs');
      import('./imports.js');`,
    'config.mjs': `
      import '@x/devloader';
      await import('./imports.js');
      await import('./requires.cjs');`,
  });
  for (const file of ['config.cjs', 'config.mjs']) assert.equal(project.node([file]).output, 'source\nsource');
});

test('both resolve functions and the API give one answer', () => {
  const project = create({
    'main.js': `
      import { createRequire } from 'node:module';
      import { fileURLToPath } from 'node:url';
      import { compile, resolve, settings } from '@x/devloader';
      const files = [fileURLToPath(import.meta.resolve('lib')), createRequire(import.meta.url).resolve('lib'), resolve('lib', import.meta.url), resolve('lib', '.', { kind: 'require' })];
      const { code, format, map } = compile('new.ts', 'export const a: number = 1;');
      console.log(JSON.stringify({ files: [...new Set(files)], settings: settings(), code: code.replace(/ +/g, ' '), format, sources: map.sources }));`,
  });
  assert.deepEqual(project.load('main.js').json, {
    files: [project.path('packages/lib/src/index.ts')],
    settings: {
      root: project.root,
      mode: 'dev',
      conditions: ['development'],
      extensions: null,
      mainFields: [],
      preferSource: false,
      sourceDependencies: [],
      srcWorkspaces: [],
      files: { conditions: project.path('package.json') },
    },
    code: 'export const a = 1;',
    format: 'module',
    sources: [project.path('new.ts')],
  });
});

test('DEVLOADER_LOG writes to stderr alone', () => {
  const result = create().load('imports.js', { env: { DEVLOADER_LOG: 'debug' } });
  assert.equal(result.ok, 'source');
  assertHas(result.stderr, '"development"');
});

test('plain JavaScript cannot tell that it is there', () => {
  const project = new Project({
    'a.ts': 'decoy',
    'main.cjs': `
      const attempt = (step) => { try { return step(); } catch (error) { return [error.code, error.message]; } };
      console.log(Object.keys(require.extensions).slice(0, 3), Object.keys(require), require.main === module, attempt(() => require('./a')), attempt(() => require('gone')));
      console.log(process.listenerCount('uncaughtException'), process.sourceMapsEnabled, Object.keys(globalThis));
      import('./gone.js').catch((error) => console.log(error.code, error.message));`,
  });
  assert.equal(project.load('main.cjs').output, project.node(['main.cjs']).output);
});

describe('other threads and processes', () => {
  const START = `
    const { Worker } = require('node:worker_threads');
    new Worker('./child.ts').on('exit', () => require('node:child_process').fork('./child.ts'));`;
  const CHILD = {
    'child.ts': `
      import { name } from 'lib';
      console.log(name as string);`,
  };

  test('inherit the flag', () =>
    assert.equal(create({ ...CHILD, 'main.cjs': START }).load('main.cjs').output, 'source\nsource'));

  test('get a late registration through passOn', () => {
    assert.equal(
      create({ ...CHILD, 'main.cjs': `require('@x/devloader').passOn();${START}` }).node(['main.cjs']).output,
      'source\nsource',
    );
  });

  test('node --test', () => {
    const project = create({
      'a.test.ts': `
        import test from 'node:test';
        import { name } from 'lib';
        test(\`runs \${name as string}\`, () => {});`,
    });
    assertHas(project.node([...IMPORT, '--test', 'a.test.ts']).output, 'runs source');
  });

  test('node --watch restarts on a change of source or of settings', async (t) => {
    const project = create();
    const running = project.start(['--watch', ...IMPORT, 'imports.js']);
    t.after(() => running.stop());
    await running.sees('source\n');
    // The watcher starts a moment after the file is reported to it, so the change is made until it is seen.
    async function change(files, seen) {
      const timer = setInterval(() => project.write(files), 1000);
      await running.sees(seen).finally(() => clearInterval(timer));
    }
    await change({ 'packages/inner/src/index.ts': "export const name = 'edited';" }, 'edited\n');
    await change(root({}), 'built\n');
  });
});

test('a query makes a new instance, and require.cache can be cleared', () => {
  const project = create({
    'token.ts': `
      export const token = {} as object;
      export const url = import.meta.url;`,
    'count.cts': 'export const count: number = 1;',
    'main.cjs': `
      require('./count.cts');
      require('node:fs').writeFileSync('count.cts', 'export const count: number = 2;');
      delete require.cache[require.resolve('./count.cts')];
      console.log(require('./count.cts').count);
      Promise.all([import('./token.ts'), import('./token.ts?v=1#top')]).then(([a, b]) => console.log(a.token === b.token, b.url.split('/').pop()));`,
  });
  assert.equal(project.load('main.cjs').output, '2\nfalse token.ts?v=1#top');
});

test('odd characters in the path of the project', () => {
  const project = create({}, { name: `a b#c%20d${IS_WINDOWS ? '' : '?'}é[1]~'😀` });
  for (const file of ['imports.js', 'requires.cjs']) assert.equal(project.load(file).output, 'source');
});

test('an editor may start it from anywhere', () => {
  const project = create();
  assert.equal(
    project.node([project.path('imports.js')], { cwd: '..', env: { NODE_OPTIONS: `--import=${LOADER_URL}` } }).output,
    'source',
  );
});

test('the recipes for a terminal and for .npmrc, with a space in the path', () => {
  const project = create(
    {
      '.npmrc': 'node-options=--import @x/devloader',
      ...root({ conditions: ['development'], scripts: { start: 'node imports.js' } }),
    },
    { name: 'my project' },
  );
  const NODE_OPTIONS = `--require "${slashes(project.path('node_modules/@x/devloader/register.cjs'))}"`;
  assert.equal(project.node([project.path('imports.js')], { cwd: '..', env: { NODE_OPTIONS } }).output, 'source');
  assert.equal(project.run('npm', ['start', '--silent']).output, 'source');
});

test('-e, a script on stdin and the REPL', () => {
  const project = create();
  assert.equal(project.node([...IMPORT, '-p', "require('lib').name"]).output, 'source');
  assert.equal(
    project.node([...IMPORT, '--input-type=module', '-e', "import { name } from 'lib'; console.log(name)"]).output,
    'source',
  );
  assert.equal(
    project.node([...IMPORT, '-'], { input: "import('lib').then(({ name }) => console.log(name))" }).output,
    'source',
  );
  assertHas(project.node([...REQUIRE, '-i'], { input: "require('lib').name\n" }).output, "'source'");
});
