// Every program here runs in plain Node, with no flag.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { CLI, FROM_SOURCE, Project, assertHas, link, member, root, slashes } from './support/project.mjs';

const SOURCE = {
  'src/index.ts': `
    export * from './inner.js';
    export * from './plain.cjs';
    export { Shape } from './inner.js';
    const odd = 'odd';
    export { odd as 'a"b\\n*/', odd as class };
    export default 'main';`,
  'src/inner.ts': `
    export enum Level { One = 1 }
    export interface Shape {}
    export const token = {};`,
  'src/plain.cjs': 'exports.plain = 2;',
};

function stubbed(files) {
  const project = new Project({ ...root(), ...files });
  project.report = project.devloader(['stub']);
  assertHas(project.report.ok, 'Stubbed');
  return project;
}

const prints = (project, code, extension = 'mjs') =>
  project.write({ [`use.${extension}`]: code }).node([`use.${extension}`]).output;

test('both formats have every name, and share the instance of the source', () => {
  const project = stubbed(
    member(
      'lib',
      { exports: { development: './src/index.ts', import: './dist/index.js', require: './dist/index.cjs' } },
      SOURCE,
    ),
  );
  assert.equal(
    prints(
      project,
      `
    import main, * as all from 'lib';
    import { Level, plain } from './packages/lib/dist/index.cjs';
    console.log(main, all.class, all['a"b\\n*/'], all.plain, 'Shape' in all, Level.One, plain, all.token === (await import('./packages/lib/src/inner.ts')).token);`,
    ),
    'main odd odd 2 false 1 2 true',
  );
  assert.equal(
    prints(project, "console.log(require('lib').default, require('./packages/lib/dist/index.js').Level.One);", 'cjs'),
    'main 1',
  );
});

test('patterns, imports, main, lists and in-place targets', () => {
  const named = (...files) => Object.fromEntries(files.map((file) => [file, `export const name: string = '${file}';`]));
  const project = stubbed({
    ...root({
      conditions: ['development'],
      imports: { '#own': { development: './own.ts', default: './dist/own.js' } },
    }),
    ...named('own.ts'),
    ...member(
      'pattern',
      { exports: { './*': { development: './src/*.ts', default: './dist/*.js' }, './hidden/*': null } },
      named('src/a/b c.ts', 'src/hidden/x.ts'),
    ),
    ...member('folder', { source: 'src', exports: { './*': './dist/*.js' } }, named('src/deep/one.tsx')),
    ...member('old', { source: 'src/index.ts', main: 'lib/index', type: undefined }, named('src/index.ts')),
    ...member('list', { exports: ['./dist/index.js', './src/index.ts'] }, named('src/index.ts')),
    ...member('in-place', { exports: './index.js', extensions: { '.js': ['.js', '.ts'] } }, named('index.ts')),
  });
  const specifiers = ['#own', 'pattern/a/b c', 'folder/deep/one', 'old', 'list', 'in-place'];
  const code = specifiers
    .map((specifier, index) => `import { name as n${index} } from '${specifier}'; console.log(n${index});`)
    .join('\n');
  assert.deepEqual(prints(project, code).split('\n'), [
    'own.ts',
    'src/a/b c.ts',
    'src/deep/one.tsx',
    'src/index.ts',
    'src/index.ts',
    'index.ts',
  ]);
  assert.equal(project.report.stdout.split('\n').length, specifiers.length);
  assert.equal(project.devloader(['stub']).output, 'Up to date: 6 stubs.');
  assertHas(project.devloader(['explain', 'in-place']).output, 'Resolved to packages/in-place/index.ts');
});

test('top-level await, in a file that the source imports', () => {
  const files = {
    'src/index.ts': "export { late } from './late.js';",
    'src/late.ts': 'export const late: number = await Promise.resolve(1);',
  };
  const project = stubbed(
    member(
      'lib',
      { exports: { development: './src/index.ts', import: './dist/index.js', require: './dist/index.cjs' } },
      files,
    ),
  );
  assert.equal(prints(project, "import { late } from 'lib';\nconsole.log(late);"), '1');
  assertHas(project.report.stderr, 'dist/index.cjs has no stub');
});

test('a build, a link and a folder outside the package are left alone', () => {
  const project = stubbed({
    ...member('lib', FROM_SOURCE, SOURCE),
    ...member('built', FROM_SOURCE, { ...SOURCE, 'dist/index.js': 'real' }),
    ...member('dangling', FROM_SOURCE, { ...SOURCE, 'dist/index.js': link('nowhere.js') }),
    ...member('outside', FROM_SOURCE, { ...SOURCE, dist: link('elsewhere') }),
    'elsewhere/keep': '',
  });
  assert.equal(slashes(project.devloader(['stub', '--clean']).output), 'Removed packages/lib/dist/index.js');
  assert.deepEqual(
    [project.read('packages/built/dist/index.js'), project.has('nowhere.js'), project.has('packages/lib/dist')],
    ['real', false, false],
  );
  assert.deepEqual(fs.readdirSync(project.path('elsewhere')), ['keep']);
});

test('a source that does not parse is an error, and its stub stays', () => {
  const project = stubbed(member('lib', FROM_SOURCE, SOURCE));
  project.write({ 'packages/lib/src/index.ts': 'export const = ;' }).devloader(['stub']).fails('src/index.ts:1');
  assertHas(project.read('packages/lib/dist/index.js'), 'Level');
});

test('a stub of format version 1 runs, is no finding, and gets its guard from the next run', () => {
  const head = '// @x/devloader stub, written by "devloader stub". A build may overwrite it.';
  const project = new Project({
    ...root(),
    ...member(
      'lib',
      { exports: { development: './src/index.ts', import: './dist/index.js', require: './dist/index.cjs' } },
      {
        'src/index.ts': "export const name: string = 'source';",
        'dist/index.js': `${head}
import { createRequire } from 'node:module';
const load = createRequire(import.meta.url);
load("@x/devloader");
const source = load("../src/index.ts");
export { source as 'module.exports' };
const _0 = source["name"]; export { _0 as "name" };
`,
        'dist/index.cjs': `${head}
require("@x/devloader");
const source = require("../src/index.ts");
module.exports = source;
0 && (exports["name"] = 0);
`,
      },
    ),
  });
  const names = () => [
    prints(project, "import { name } from 'lib';\nconsole.log(name);"),
    prints(project, "console.log(require('lib').name);", 'cjs'),
  ];
  assert.deepEqual(names(), ['source', 'source']);
  assert.doesNotMatch(project.devloader(['doctor']).stdout, /stale-stub/);
  assertHas(project.devloader(['stub']).output, 'Stubbed');
  assertHas(project.read('packages/lib/dist/index.cjs'), 'lib/dist/index.cjs is a devloader stub');
  assert.deepEqual(names(), ['source', 'source']);
});

test('--watch follows names, new packages and a broken manifest', async (t) => {
  const project = new Project({ ...root(), ...member('lib', FROM_SOURCE, SOURCE) });
  const running = project.start([CLI, 'stub', '--watch']);
  t.after(() => running.stop());
  await running.sees('Watching');
  project.write({ 'packages/lib/src/inner.ts': 'export const added = 3;\nexport interface Shape {}' });
  await running.sees('Stubbed packages/lib/dist/index.js');
  project.write({ 'packages/next/package.json': '{' });
  await running.sees('packages/next/package.json');
  project.write(member('next', FROM_SOURCE, { 'src/index.ts': 'export const next = 4;' }));
  await running.sees('Stubbed packages/next/dist/index.js');
  assert.equal(
    prints(project, "import { added } from 'lib';\nimport { next } from 'next';\nconsole.log(added, next);"),
    '3 4',
  );
});
