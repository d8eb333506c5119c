import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { CLI, FROM_SOURCE, Project, assertHas, member, posixOnly, root, until } from './support/project.mjs';
import { untar, withoutManagers } from './support/registry.mjs';

const HERE = { cwd: 'packages/lib' };
const TARBALL = 'packages/lib/lib-1.0.0.tgz';
const FILES = {
  'src/index.ts': '',
  'src/cli.ts': '',
  'dist/index.js': '',
  'dist/index.d.ts': '',
  'dist/web.js': '',
  'dist/cli.js': '',
};

const create = (manifest, files) =>
  new Project({ ...root(), ...member('lib', { files: ['dist'], ...FROM_SOURCE, ...manifest }, FILES), ...files });

const contents = (project) => untar(fs.readFileSync(project.path(TARBALL)));

/** npm packs here even for pnpm and Yarn. The tool tests compare the result with theirs. */
function packed(project) {
  const before = project.read('packages/lib/package.json');
  assertHas(project.devloader(['pack'], { ...HERE, env: withoutManagers(project) }).ok, /^lib-1\.0\.0\.tgz$/m);
  assert.equal(project.read('packages/lib/package.json'), before);
  return JSON.parse(contents(project)['package.json'].text);
}

test('conditions, fallbacks, bins and our own keys', () => {
  const project = create({
    exports: {
      '.': {
        types: './dist/index.d.ts',
        development: './src/index.ts',
        browser: './dist/web.js',
        default: './src/index.ts|./dist/index.js',
      },
      './*': ['./src/*.ts', './dist/*.js'],
      './testing': { development: './src/index.ts' },
    },
    imports: { '#a': { development: './src/index.ts', node: 'fs', default: './dist/index.js' } },
    conditionalBin: { tool: { development: './src/cli.ts', default: './dist/cli.js' } },
    conditions: ['development'],
    extensions: ['.js', '.ts'],
    preferSource: true,
    source: 'src/index.ts',
    sideEffects: false,
  });
  assert.deepEqual(packed(project), {
    name: 'lib',
    version: '1.0.0',
    type: 'module',
    files: ['dist'],
    sideEffects: false,
    exports: {
      '.': { types: './dist/index.d.ts', browser: './dist/web.js', default: './dist/index.js' },
      './*': './dist/*.js',
      './testing': null,
    },
    imports: { '#a': { node: 'fs', default: './dist/index.js' } },
    bin: { tool: 'dist/cli.js' },
  });
  assert.ok(contents(project)['dist/cli.js'].isExecutable);
});

test("the root's conditions.publish, and fields", () => {
  const exports = { browser: './dist/web.js', import: './dist/index.js', default: './dist/index.js' };
  const project = create(
    { exports, fields: ['kept'], kept: 1, dropped: 2, license: 'MIT' },
    root({ conditions: { dev: ['development'], publish: ['import'] } }),
  );
  const { exports: left, kept, dropped, license } = packed(project);
  assert.deepEqual([Object.keys(left), kept, dropped, license], [['import', 'default'], 1, undefined, 'MIT']);
});

test('publishConfig, workspace: and catalog:', () => {
  const project = create(
    {
      exports: './src/index.ts',
      publishConfig: { exports: './dist/index.js', access: 'public' },
      dependencies: {
        other: 'workspace:*',
        alias: 'workspace:other@^',
        path: 'workspace:../other',
        one: 'catalog:',
        two: 'catalog:old',
        plain: '^1',
      },
      peerDependencies: { other: 'workspace:~ || ^1' },
      devDependencies: { other: 'workspace:^2.0.0', gone: 'workspace:*' },
    },
    {
      ...member('other', { version: '2.1.0' }),
      'pnpm-workspace.yaml': 'catalog:\n  one: ^3.0.0\ncatalogs:\n  old:\n    two: 1.10\n',
    },
  );
  const { exports, publishConfig, dependencies, peerDependencies, devDependencies } = packed(project);
  assert.deepEqual([exports, publishConfig], ['./dist/index.js', { access: 'public' }]);
  assert.deepEqual(dependencies, {
    other: '2.1.0',
    alias: 'npm:other@^2.1.0',
    path: 'npm:other@2.1.0',
    one: '^3.0.0',
    two: '1.10',
    plain: '^1',
  });
  assert.deepEqual([peerDependencies, devDependencies], [{ other: '~2.1.0 || ^1' }, { other: '^2.0.0' }]);
});

test('npm runs the scripts and applies the ignore rules', () => {
  const project = create(
    { exports: './out/index.js', files: undefined, scripts: { prepack: 'node build.cjs' } },
    {
      'packages/lib/.npmignore': 'secret\nsrc',
      'packages/lib/build.cjs': `
        const fs = require('node:fs');
        fs.mkdirSync('out');
        for (const name of ['index.js', 'secret']) fs.writeFileSync('out/' + name, '');`,
    },
  );
  assert.equal(packed(project).exports, './out/index.js');
  assert.doesNotMatch(Object.keys(contents(project)).join(), /secret|src/);
});

test('a broken package is refused by name, and leaves no tarball', () => {
  for (const [manifest, ...parts] of [
    [
      { main: 'dist/gone.js', types: 'src/index.ts' },
      '"main" is "dist/gone.js", which does not exist',
      '"types" is "src/index.ts", which "files"',
    ],
    [{ exports: { development: './src/index.ts' } }, 'would lead nowhere'],
    [{ dependencies: { gone: 'workspace:^' } }, '"gone"', 'no such package'],
    [{ scripts: { prepack: `node "${CLI}" pack` } }, 'packs its own package'],
  ]) {
    const project = create(manifest);
    project.devloader(['pack'], HERE).fails(...parts);
    assert.ok(!project.has(TARBALL));
  }
});

test('a stub is refused', () => {
  const project = create({ exports: { development: './src/index.ts', default: './dist/main.js' } });
  assertHas(project.devloader(['stub']).output, 'Stubbed');
  project.devloader(['pack'], HERE).fails('dist/main.js is a stub');
});

test('--dry-run shows the change, and only our own tarball is overwritten', () => {
  const project = create();
  assertHas(project.devloader(['pack', '--dry-run'], HERE).output, '-    "development": "./src/index.ts",');
  assert.ok(!project.has(TARBALL));
  assert.deepEqual(packed(project), packed(project));
  project
    .write({ [TARBALL]: 'not ours' })
    .devloader(['pack'], HERE)
    .fails('was not made by devloader');
  assert.equal(project.read(TARBALL), 'not ours');
});

test('killed in the middle, it leaves the tree as it was', posixOnly('process groups'), async () => {
  const project = create({ scripts: { postpack: 'touch ../../reached && sleep 30' } });
  const state = () => [
    fs.readdirSync(project.path('packages/lib'), { recursive: true }),
    project.read('packages/lib/package.json'),
  ];
  const before = state();
  const running = project.start([CLI, 'pack'], { ...HERE, detached: true, env: { TMPDIR: project.path('..') } });
  await until(() => project.has('reached'));
  process.kill(-running.child.pid, 'SIGKILL');
  await running.ended;
  assert.deepEqual(state(), before);
});

test('jsr: ranges, executableFiles and the licence of a pnpm workspace', () => {
  const project = create(
    {
      dependencies: { '@std/path': 'jsr:^1.0.0', fs: 'jsr:@std/fs@1', log: 'jsr:@std/log', '@std/io': 'catalog:' },
      publishConfig: { executableFiles: ['./dist/web.js'] },
    },
    { 'pnpm-workspace.yaml': 'catalog:\n  "@std/io": jsr:0.1.0\n', 'LICENSE.md': 'MIT' },
  );
  assert.deepEqual(packed(project).dependencies, {
    '@std/path': 'npm:@jsr/std__path@^1.0.0',
    fs: 'npm:@jsr/std__fs@1',
    log: 'npm:@jsr/std__log',
    '@std/io': 'npm:@jsr/std__io@0.1.0',
  });
  assert.deepEqual(
    [contents(project)['LICENSE.md'].text, contents(project)['dist/web.js'].isExecutable],
    ['MIT', true],
  );
  project.write({ 'packages/lib/licence': 'own' });
  packed(project);
  assert.equal(contents(project)['LICENSE.md'], undefined);
});

test('a missing file that harms nobody is a warning', () => {
  for (const [manifest, warning] of [
    [{ main: 'lib/old.js' }, '"exports" is read in its place'],
    [{ exports: undefined, main: 'dist/index.js', module: 'esm/index.js' }, 'bundlers fall back'],
    [{ types: 'types/index.d.ts' }, 'tsc finds other declarations'],
    [{ exports: { '.': './dist/index.js', './src/*': './src/*' } }, 'other entry points work'],
  ]) {
    const { status, stderr } = create(manifest).devloader(['pack', '--dry-run'], HERE);
    assert.equal(status, 0, stderr);
    assertHas(stderr, warning);
  }
});

test('missing types are refused, unless the package has no TypeScript to make them from', () => {
  const project = create({ exports: { types: './dist/gone.d.ts', default: './dist/web.js' } });
  project.devloader(['pack'], HERE).fails('gone.d.ts');
  project.remove('packages/lib/src');
  assertHas(project.devloader(['pack'], HERE).stderr, 'plain JavaScript, and loads without');
});

test('an entry of "imports" counts only if a packed file uses it', () => {
  const project = create({ imports: { '#fakes/*': './spec/fakes/*.js' } });
  assertHas(project.devloader(['pack', '--dry-run'], HERE).output, 'Would write');
  project.write({ 'packages/lib/dist/index.js': "import '#fakes/clock';" });
  project.devloader(['pack', '--dry-run'], HERE).fails('"imports" > "#fakes/*"');
});

test('a pattern whose build is missing is refused', () => {
  const exports = { '.': './dist/index.js', './*': { development: './src/*.ts', default: './esm/*.js' } };
  create({ exports }).devloader(['pack'], HERE).fails('"./esm/*.js", which matches no packed file');
});
