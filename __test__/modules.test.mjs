// How files see each other. The expected output comes from tsc.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FROM_SOURCE, Project, member, root } from './support/project.mjs';
import { assertRunsAsBuilt } from './support/tsc.mjs';

const SHAPES =
  'export interface Shape {}\nexport type Size = number;\nexport const value = 1;\nexport class Both {}\nexport namespace OnlyTypes { export type T = 1 }\nexport default interface Main {}';
const keysOf = (file) => `import * as all from '${file}';\nconsole.log(Object.keys(all).sort());`;

const PROJECTS = {
  'types re-exported by name': {
    'shapes.ts': SHAPES,
    'barrel.ts': "export { Shape, Size as Width, value, Both, OnlyTypes, default as Main } from './shapes.js';",
    'main.ts': keysOf('./barrel.js'),
  },
  'types imported and then exported': {
    'shapes.ts': SHAPES,
    'barrel.ts':
      "import Main, { Shape, value, Size } from './shapes.js';\nexport { Shape, value, Main };\nexport default Size;",
    'main.ts': keysOf('./barrel.js'),
  },
  'types through a cycle of export *': {
    'shapes.ts': `${SHAPES}\nexport * from './one.js';`,
    'one.ts': "export * from './two.js';",
    'two.ts': "export * from './one.js';\nexport * from './shapes.js';\nexport type * from './hidden.js';",
    'hidden.ts': 'export class Hidden {}',
    'barrel.ts': "export { Shape, value, Hidden } from './one.js';",
    'main.ts': keysOf('./barrel.js'),
  },
  'types of an installed package and of a declaration file': {
    'node_modules/dep/package.json': { name: 'dep', main: 'index.js', types: 'index.d.ts' },
    'node_modules/dep/index.js': 'exports.value = 1;',
    'node_modules/dep/index.d.ts': 'export interface Options {}\nexport declare const value: number;',
    'only.d.ts': 'export interface Only {}',
    'barrel.ts': "export { Options, value } from 'dep';\nexport { Only } from './only.js';",
    'main.ts': keysOf('./barrel.js'),
  },
  'imports that are only types are not run': {
    'noisy.ts': "console.log('ran');\nexport class Noisy {}\nexport interface Quiet {}",
    'effect.ts': "console.log('effect');",
    'main.ts':
      "import { Noisy } from './noisy.js';\nimport {} from './noisy.js';\nimport './effect.js';\nexport { Quiet } from './noisy.js';\nlet a: Noisy | typeof Noisy;",
  },
  'const enums of another file': {
    'flags.ts': "export const enum Flags { Read = 1, Write = 2, Name = 'n' }",
    'ambient.d.ts': 'export declare const enum Ambient { A = 7, b = 8 }',
    'main.ts':
      "import { Flags } from './flags.js';\nimport { Ambient } from './ambient.js';\nconsole.log(Flags.Read | Flags.Write, Flags.Name, Ambient.A, Ambient.b, Ambient['A'].toFixed());",
  },
  'enum members from constants and from other files': {
    'values.ts': "export enum Other { Text = 't', Number = 3 }\nexport const imported = 'i';",
    'main.ts':
      "import { Other, imported } from './values.js';\nconst local = 'l';\nenum Own { A = Other.Text, B = Other.Number, C, D = imported, E = local }\nconsole.log(Own);",
  },
  'aliases of types and values': {
    'shapes.ts': SHAPES,
    'barrel.ts':
      "import * as shapes from './shapes.js';\nexport import Shape = shapes.Shape;\nexport import Both = shapes.Both;\nimport T = shapes.OnlyTypes.T;\nexport { T };",
    'again.ts': "export { Shape, Both, T } from './barrel.js';",
    'main.ts':
      "import * as barrel from './barrel.js';\nimport * as again from './again.js';\nconsole.log(Object.keys(barrel), Object.keys(again));",
  },
  'live bindings and this': {
    'counter.ts':
      'export let count = 0;\nexport function bump(this: unknown) { count += 1; return this; }\nexport const tag = function (this: unknown) { return this; };',
    'again.ts':
      "export { count as again } from './counter.js';\nexport * from './counter.js';\nexport * as space from './counter.js';",
    'main.ts':
      "import { count, bump, again, space, tag } from './again.js';\nconsole.log(bump(), bump?.(), tag``, count, again, space.count, { count });\n((count) => console.log(count))(9);",
  },
  'a cycle': {
    'a.ts': "import { b } from './b.js';\nexport function a() { return 'a'; }\nexport const both = () => a() + b;",
    'b.ts': "import { a } from './a.js';\nexport const b = a() + 'b';",
    'main.ts': "import { both } from './a.js';\nconsole.log(both());",
  },
  'default imports of CommonJS': {
    'plain.cjs': 'module.exports = Object.assign(() => 1, { named: 2 });',
    'marked.cts': 'export default 3;\nexport const named = 4;',
    'main.ts':
      "import plain from './plain.cjs';\nimport marked, * as space from './marked.cjs';\nimport path, { sep } from 'node:path';\nconsole.log(plain(), JSON.stringify(marked, ['default', 'named']), space.named, path.sep === sep);",
  },
  'import = and export =': {
    'old.cts': 'class Old { static value = 1; }\nnamespace Old { export interface Options {} }\nexport = Old;',
    'main.ts':
      "import Old = require('./old.cjs');\nimport type Gone = require('./gone.cjs');\nexport import Again = require('./old.cjs');\nconsole.log(Old.value, Again === Old);",
  },
  'dynamic import': {
    'late.mts': 'export const late: number = await Promise.resolve(1);',
    'main.ts': "import('./late.mjs').then(({ late }) => console.log(late));",
  },
};

for (const type of ['module', 'commonjs']) {
  describe(type, () => {
    for (const [name, files] of Object.entries(PROJECTS)) test(name, () => assertRunsAsBuilt({ type, files }));
  });
}

test('verbatimModuleSyntax keeps every import', () =>
  assertRunsAsBuilt({
    options: { verbatimModuleSyntax: true },
    files: {
      'noisy.ts': "console.log('ran');\nexport interface Quiet {}",
      'main.ts': "import { type Quiet } from './noisy.js';\nconsole.log('main');",
    },
  }));

test('ESM sees the names of CommonJS TypeScript, behind export * too', () =>
  assertRunsAsBuilt({
    files: {
      'inner.cts': 'export const inner = 1;\nexport interface Shape {}',
      'plain.cjs': 'exports.plain = 3;',
      'outer.cts': "export * from './inner.cjs';\nexport * from './plain.cjs';\nexport enum Outer { A = 2 }",
      'main.ts': "import { inner, Outer, plain } from './outer.cjs';\nconsole.log(inner, Outer.A, plain);",
    },
  }));

test('with no type and module: commonjs, require.main and __dirname are there', () =>
  assertRunsAsBuilt({
    type: '',
    options: { module: 'commonjs', resolveJsonModule: true, esModuleInterop: true },
    files: {
      'data.json': { a: 1 },
      'lib/index.ts': 'export const isMain = require.main === module;',
      'main.ts':
        "import { isMain } from './lib';\nimport data from './data.json';\nconsole.log(isMain, require.main === module, typeof __dirname, data, typeof require.cache);\nimport('./lib').then((lib) => console.log(lib.isMain));",
    },
  }));

test('a type re-exported from another workspace package', () => {
  const project = new Project({
    ...root(),
    ...member('shapes', FROM_SOURCE, { 'src/index.ts': "export * from './shapes.js';", 'src/shapes.ts': SHAPES }),
    'barrel.ts': "export { Shape, value } from 'shapes';",
    'main.ts': keysOf('./barrel.js'),
  });
  assert.equal(project.load('main.ts').output, "[ 'value' ]");
});

for (const extension of ['ts', 'cts']) {
  test(`a .${extension} file is evaluated once, whichever of import and require comes first`, () => {
    const project = new Project({
      ...root(),
      ...member(
        'lib',
        { exports: { development: `./index.${extension}` } },
        {
          [`index.${extension}`]: "import './dep.js';\nconsole.log('lib');\nexport const token = {};",
          'dep.ts': "console.log('dep');",
        },
      ),
      'one.cjs': "const { token } = require('lib');\nimport('lib').then((lib) => console.log(lib.token === token));",
      'two.cjs': "import('lib').then((lib) => console.log(lib.token === require('lib').token));",
    });
    for (const file of ['one.cjs', 'two.cjs']) assert.equal(project.load(file).output, 'dep\nlib\ntrue');
  });
}

test('imported CommonJS runs once, though a cycle leads back to it', () => {
  const project = new Project({
    'main.mts': "import './first.cjs';",
    'first.cts': "import './second.cjs';\nconsole.log('first');",
    'second.cts': "import './first.cjs';\nconsole.log('second');",
  });
  for (const entry of ['main.mts', 'first.cts']) assert.equal(project.load(entry).output, 'second\nfirst');
});

describe('the tsconfig of each file', () => {
  const FIELDS = 'class A { bare?: 1 }\nexport const defines = "bare" in new A();';
  const defines = (value) => ({ compilerOptions: { useDefineForClassFields: value } });

  test('comments, a list of bases and a base in a package', () =>
    assertRunsAsBuilt({
      files: {
        'tsconfig.json':
          '{\n// comment\n"extends": ["./first", "bases/last.json"], "compilerOptions": { "module": "nodenext", },\n}',
        'first.json': defines(true),
        'node_modules/bases/package.json': { name: 'bases' },
        'node_modules/bases/last.json': defines(false),
        'main.ts': `${FIELDS}\nconsole.log(defines);`,
      },
    }));

  test('references, and paths with configDir', () => {
    const project = new Project({
      'package.json': { type: 'module' },
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }, { path: './tsconfig.tools.json' }] },
      'config/base.json': { compilerOptions: { paths: { '@/*': ['${configDir}/missing/*', '${configDir}/tools/*'] } } },
      'tsconfig.app.json': { extends: './config/base.json', include: ['app'], ...defines(true) },
      'tsconfig.tools.json': { include: ['tools'], ...defines(false) },
      'tools/fields.ts': FIELDS,
      'app/main.ts': `import { defines as other } from '@/fields';\n${FIELDS}\nconsole.log(defines, other);`,
    });
    assert.equal(project.load('app/main.ts').output, 'true false');
  });

  test('paths do not reach into installed packages', () => {
    const project = new Project({
      'tsconfig.json': { compilerOptions: { paths: { inner: ['./decoy.ts'] } } },
      'decoy.ts': "export = 'decoy';",
      'node_modules/inner/index.js': "module.exports = 'inner';",
      'node_modules/outer/index.js': "module.exports = require('inner');",
      'main.ts': "console.log(require('inner'), require('outer'));",
    });
    assert.equal(project.load('main.ts').output, 'decoy inner');
  });
});
