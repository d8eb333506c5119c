// What the compiler does beyond tsc, or where tsc's output would not run.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { compile } from '../lib/api.cjs';
import { Project, assertHas } from './support/project.mjs';

const options = (compilerOptions) => ({ 'tsconfig.json': { compilerOptions } });

describe('options that are not set', () => {
  const files = {
    ...options({ module: 'commonjs', experimentalDecorators: true, emitDecoratorMetadata: true }),
    'callable.js': 'module.exports = () => {};',
    'script.ts': 'module.exports = (function (this: unknown) { return this === undefined; })();',
    'main.ts': `
      import * as callable from './callable.js';
      let metadata: any;
      (Reflect as any).metadata = (_: string, type: unknown) => void (metadata = type);
      class Form { @((() => {}) as any) bare!: string | null; }
      console.log('bare' in new Form(), metadata.name, typeof callable, require('./script'));`,
  };
  const installed = (version) => ({ 'package.json': {}, 'node_modules/typescript/package.json': { version } });
  const [OLD, NEW] = ['false String function false', 'true Object object true'];
  const projects = [
    ['none', { 'package.json': {} }, OLD],
    ['5', installed('5.9.3'), OLD],
    ['6', installed('6.0.3'), NEW],
    ['7', installed('7.0.2'), NEW],
    ['6, asked for but not installed', { 'package.json': { devDependencies: { typescript: '^6.0.0' } } }, NEW],
  ];
  for (const [name, own, expected] of projects) {
    test(`follow TypeScript ${name}`, () =>
      assert.equal(new Project({ ...files, ...own }).load('main.ts').output, expected));
  }
});

for (const format of ['module', 'commonjs']) {
  test(`every comment and statement keeps its line as ${format}`, () => {
    const source = `// one
      import { a, /* two */ b } from './other.js';
      export enum E { // three
        A = step(4),
      }
      @step(6) /* four */
      export class C {
        @step(8) // five
        field = step(9);
        constructor(/* six */ private p = a) { step(10); }
      }
      export const view = <p>
        {/* seven */}
        {step(14)}
      </p>;
      namespace N { // eight
        using u = step(17);
      }`;
    for (const experimentalDecorators of [true, false]) {
      const project = new Project(options({ experimentalDecorators, useDefineForClassFields: false }));
      const lines = compile(project.path('a.tsx'), source, { format }).code.split('\n');
      for (const [index, line] of source.split('\n').entries()) {
        for (const [part] of line.matchAll(/step\(\d+\)|\/\/.*|\/\*.*?\*\//g)) assertHas(lines[index], part);
      }
    }
  });
}

describe('in a package with no type', () => {
  const DEPENDENCIES = {
    'package.json': {},
    'node_modules/opaque/index.js': 'const all = {};\nall.twice = (n) => n * 2;\nmodule.exports = all;',
    'node_modules/built/index.js':
      "Object.defineProperty(exports, '__esModule', { value: true });\nexports.default = class Built {};",
    'node_modules/modern/index.js': 'export default 5;',
  };

  test('an import of CommonJS gives what bundler resolution says', () => {
    const project = new Project({
      ...DEPENDENCIES,
      ...options({ module: 'esnext', moduleResolution: 'bundler' }),
      'barrel.ts': `
        import Built from 'built';
        export { twice, default as whole } from 'opaque';
        export * as all from 'opaque';
        export { Built };`,
      'main.ts': `
        import Built from 'built';
        import five from 'modern';
        import * as opaque from 'opaque';
        import { twice } from 'opaque';
        import * as barrel from './barrel';
        console.log(new Built(), five, twice(1), opaque.twice(2), opaque === opaque, (await import('opaque')).twice(3));
        console.log(barrel.Built.name, barrel.twice(4), barrel.whole.twice(5), barrel.all.twice(6));`,
    });
    assert.equal(
      project.node(['--no-warnings', '--import', '@x/devloader', 'main.ts']).output,
      'Built {} 5 2 4 true 6\nBuilt 8 10 12',
    );
  });

  test('a file that is an ES module only for its import.meta keeps all its exports', () => {
    const project = new Project({
      'package.json': {},
      ...options({ module: 'nodenext' }),
      'kinds.ts': "export const kind = 'kind';\nexport default 'main';",
      'client.ts': `
        import main from './kinds.js';
        export * from './kinds.js';
        export const own = [main, typeof import.meta.url];`,
      'main.ts': "import { kind, own } from './client.js';\nconsole.log(kind, ...own);",
    });
    assert.equal(project.load('main.ts').output, 'kind main string');
  });
});

test("import() in CommonJS gives a compiled module's default, unless tsconfig follows Node", () => {
  const files = {
    'package.json': { type: 'commonjs' },
    'other.ts': 'export default () => 1;',
    'main.ts': "import('./other.js').then((other) => console.log(typeof other.default));",
  };
  const settings = [{}, { module: 'esnext', moduleResolution: 'bundler' }, { module: 'nodenext' }];
  const outputs = settings.map((own) => new Project({ ...files, ...options(own) }).load('main.ts').output);
  assert.deepEqual(outputs, ['function', 'function', 'object']);
});

describe('under allowJs', () => {
  const create = (manifest, files) =>
    new Project({ 'package.json': manifest, ...options({ allowJs: true, module: 'commonjs' }), ...files });

  test('import syntax that Node cannot run becomes CommonJS', () => {
    const files = {
      'a.js': "import { b } from './b';\nconsole.log(b, typeof __dirname);",
      'b.ts': 'export const b = 1;',
    };
    for (const manifest of [{}, { type: 'commonjs' }])
      assert.equal(create(manifest, files).load('a.js').output, '1 string');
  });

  test('a module that Node can run stays one', () => {
    const project = create({}, { 'a.js': "import './b.js';\nconsole.log(typeof require, this);", 'b.js': '' });
    assert.equal(project.load('a.js').ok, 'undefined undefined');
  });
});

test('a module may declare require and module for itself, and still become CommonJS', () => {
  const project = new Project({
    'main.cts': `
      import { sep } from 'node:path';
      const require = 'own', Object = 'own';
      export function module() { return [require, Object, sep.length]; }
      console.log(...module());`,
  });
  assert.equal(project.load('main.cts').output, 'own own 1');
});

test('CommonJS may derive __filename and require from import.meta', () => {
  const project = new Project({
    'main.cts': `
      import { createRequire } from 'node:module';
      import { fileURLToPath } from 'node:url';
      const __filename = fileURLToPath(import.meta.url);
      function separator() {
        const require = createRequire(import.meta.url);
        return require('node:path').posix.sep;
      }
      console.log(__filename.endsWith('main.cts'), separator());`,
  });
  assert.equal(project.load('main.cts').output, 'true /');
});

test('import.meta.env says what to write, and a guarded read is left alone', () => {
  const project = new Project({
    'guarded.mts':
      "console.log(import.meta.env?.MODE);\nimport.meta.env = { MODE: 'own' };\nconsole.log(import.meta.env.MODE);",
    'bare.mts': 'console.log(import.meta.env.MODE);',
    'pattern.mts': 'const { MODE } = import.meta.env;',
  });
  assert.equal(project.load('guarded.mts').output, 'undefined\nown');
  for (const file of ['bare.mts', 'pattern.mts']) project.load(file).fails('import.meta.env', 'Write process.env');
});

test('top-level await in CommonJS names its place and the remedy', () => {
  new Project({ 'main.cts': 'const a = 1;\nawait a;' }).load('main.cts').fails('main.cts:2:1', 'Name it .mts');
});
