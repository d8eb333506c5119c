import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { IS_WINDOWS, Project, assertHas, link, member, root, slashes } from './support/project.mjs';

const program = (name) => `#!/usr/bin/env node
console.log(JSON.stringify(['${name}', ...process.argv.slice(2)]));
`;
const FILES = { 'src/cli.ts': `${program('source')}type A = 1;`, 'dist/cli.js': program('built') };
const CONDITIONAL = { development: './src/cli.ts', default: './dist/cli.js' };
const create = (manifest, files = {}) => new Project({ ...root(), ...member('lib', manifest, FILES), ...files });
const launch = (project, name, args = [], options = {}) =>
  project.run(project.path(`node_modules/.bin/${name}`), args, options);

const FORMS = [
  ['conditions', { bin: { lib: CONDITIONAL } }, 'source', 'built'],
  ['conditions with no name', { bin: CONDITIONAL }, 'source', 'built'],
  ['conditionalBin', { bin: './dist/cli.js', conditionalBin: { lib: CONDITIONAL } }, 'source', 'built'],
  ['a|b', { bin: 'dist/gone.js|src/cli.ts' }, 'source', 'source'],
  ['a list', { bin: { lib: ['./dist/cli.js', './src/cli.ts'] } }, 'built', 'built'],
];

for (const [name, manifest, ...expected] of FORMS) {
  test(`${name}, by run and by a launcher, in each mode`, () => {
    const project = create(manifest);
    assert.equal(slashes(project.devloader(['link']).output), 'Linked node_modules/.bin/lib');
    for (const [index, DEVLOADER_MODE] of ['dev', 'production'].entries()) {
      const args = ['--help', '--', 'a b', '', '-p'];
      assert.deepEqual(project.devloader(['run', 'lib', ...args], { env: { DEVLOADER_MODE } }).json, [
        expected[index],
        ...args,
      ]);
      assert.deepEqual(launch(project, 'lib', args, { env: { DEVLOADER_MODE } }).json, [expected[index], ...args]);
    }
  });
}

test('a missing source is an error, and so is an unknown or ambiguous bin', () => {
  const project = create(
    { bin: { tool: CONDITIONAL } },
    member('other', { bin: { tool: './cli.js' } }, { 'cli.js': program('other') }),
  );
  project.devloader(['run', 'tool']).fails('lib and other', '--package');
  assert.deepEqual(project.devloader(['run', '--package', 'other', 'tool']).json, ['other']);
  project.devloader(['run', 'gone']).fails('bin "gone"', 'tool');
  project.remove('packages/lib/src/cli.ts');
  project.devloader(['run', 'tool'], { cwd: 'packages/lib' }).fails('Tried src/cli.ts');
});

test('a launcher survives a move, runs from anywhere, and passes on status and signals', () => {
  const project = create(
    { bin: { tool: './end.ts' } },
    {
      'packages/lib/end.ts': `
        if (process.argv[2]) process.kill(process.pid, process.argv[2]);
        else process.exit(9 as number);
      `,
    },
  );
  assertHas(project.devloader(['link']).output, 'Linked');
  fs.mkdirSync(`${project.root} moved`);
  fs.renameSync(project.root, (project.root = `${project.root} moved/deeper`));
  assert.equal(launch(project, 'tool', [], { cwd: '/' }).status, 9);
  if (!IS_WINDOWS) assert.equal(launch(project, 'tool', ['SIGTERM']).signal, 'SIGTERM');
  assert.equal(project.read('node_modules/.bin/tool.cmd').split('\r\n')[1], '@node "%~dpn0" %*');
});

test('names and paths stay text', () => {
  const [name, folder] = IS_WINDOWS
    ? ['a&b ^c !d! (e)', "packages/f&g %PATH% ^h !i! 'j'"]
    : ['$(touch a) `b` "c" \'d\' %e%', 'packages/$(touch f) \'"${g}`\n*'];
  const project = new Project({
    ...root(),
    [`${folder}/package.json`]: { name: 'odd', bin: { [name]: './cli.cjs' } },
    [`${folder}/cli.cjs`]: program('odd'),
  });
  assertHas(project.devloader(['link']).output, 'Linked');
  assert.deepEqual(launch(project, name).json, ['odd']);
  create({ bin: { '../escape': './src/cli.ts' } })
    .devloader(['link'])
    .fails('a name is not a path');
  create({ bin: { tool: '../../outside.js' } }, { 'outside.js': '' })
    .devloader(['run', 'tool'])
    .fails('leads out of its package');
});

test("link replaces the package manager's link and its own launchers, and nothing else", () => {
  const project = create(
    { bin: { tool: './dist/cli.js', mine: './dist/cli.js', theirs: './dist/cli.js' } },
    {
      'node_modules/.bin/tool': link('packages/lib/dist/cli.js'),
      'node_modules/.bin/mine': 'written by hand',
      'node_modules/dep/cli.js': 'installed',
      'node_modules/.bin/theirs': link('node_modules/dep/cli.js'),
    },
  );
  const result = project.devloader(['link']);
  assert.equal(slashes(result.ok), 'Linked node_modules/.bin/tool');
  assertHas(result.stderr, /\.bin\/mine is not the bin[^]*\.bin\/theirs is not the bin/);
  assert.deepEqual(
    ['packages/lib/dist/cli.js', 'node_modules/.bin/mine', 'node_modules/.bin/theirs'].map((file) =>
      project.read(file),
    ),
    [FILES['dist/cli.js'], 'written by hand', 'installed'],
  );
  assertHas(
    project.write({ 'packages/lib/package.json': { name: 'lib' } }).devloader(['link']).output,
    'Removed node_modules/.bin/tool',
  );
  assert.deepEqual(fs.readdirSync(project.path('node_modules/.bin')), ['mine', 'theirs']);
});

test("as the postinstall script of someone else's dependency, link does nothing", () => {
  const project = create({ bin: './dist/cli.js' }, { 'node_modules/dep/package.json': { name: 'dep', bin: 'cli.js' } });
  assert.equal(project.devloader(['link'], { cwd: 'node_modules/dep' }).output, '');
  assert.ok(!project.has('node_modules/.bin'));
});
