import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { CLI, FROM_SOURCE, Project, assertHas, member, root, until } from './support/project.mjs';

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

function packed(project) {
  const before = project.read('packages/lib/package.json');
  assertHas(project.devloader(['pack'], HERE).ok, /^lib-1\.0\.0\.tgz$/m);
  assert.equal(project.read('packages/lib/package.json'), before);
  return project.run('tar', ['-xOf', TARBALL, 'package/package.json']).json;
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
  assertHas(project.run('tar', ['-tvf', TARBALL]).output, /rwxr-xr-x.*dist\/cli\.js/);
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
    { exports: './out/index.js', files: undefined, scripts: { prepack: 'mkdir out && touch out/index.js out/secret' } },
    { 'packages/lib/.npmignore': 'secret\nsrc' },
  );
  assert.equal(packed(project).exports, './out/index.js');
  assert.doesNotMatch(project.run('tar', ['-tf', TARBALL]).output, /secret|src/);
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
    [{ scripts: { prepack: `node ${CLI} pack` } }, 'packs its own package'],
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

test('killed in the middle, it leaves the tree as it was', async () => {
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

test('publish refuses a private package before any script runs', () => {
  const project = create({ private: true, scripts: { prepublishOnly: 'touch ran' } });
  project.devloader(['publish', '--registry=http://127.0.0.1:9'], HERE).fails('"private"');
  assert.ok(!project.has('packages/lib/ran'));
});
