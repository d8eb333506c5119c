import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { FROM_SOURCE, IS_WINDOWS, Project, assertHas, member, root } from './support/project.mjs';

const LIB = member('lib', FROM_SOURCE, { 'src/index.ts': '' });
const NODENEXT = { compilerOptions: { module: 'nodenext' } };

/** Runs it twice, since the second run may change nothing. */
function init(files) {
  const project = new Project({ ...root({}), ...files });
  project.report = project.devloader(['init']).output;
  assert.doesNotMatch(project.devloader(['init']).output, /^Changed/m);
  return project;
}

const json = (project, file) => JSON.parse(project.read(file));

test('detects conditions, source fields and extensions, but not platforms or builds', () => {
  const project = init({
    ...LIB,
    ...member('scoped', {
      exports: { 'react-native': './src/native.ts', debug: './dist/debug.js', '@acme/source': './code/index.js' },
    }),
    ...member('old', { source: 'src/index.ts' }),
    ...member('in-place', { exports: './index.js' }, { 'index.ts': '' }),
    '.flowconfig': '[options]\n',
  });
  const { conditions, mainFields, extensions } = json(project, 'package.json');
  assert.deepEqual(
    [conditions, mainFields, extensions],
    [['development', '@acme/source'], ['source', 'main'], { '.js': ['.ts', '.js'] }],
  );
  assert.equal(
    project.read('.flowconfig'),
    '[options]\nmodule.system.node.main_field=source\nmodule.system.node.main_field=main\n',
  );
});

test('keeps layout, comments, line ends, encoding and permissions', () => {
  const project = new Project({
    ...LIB,
    'package.json': '\uFEFF{\r\n\t"workspaces": ["packages/*"]\r\n}',
    'tsconfig.json': Buffer.from(
      '\uFEFF{\n    // é\n    "compilerOptions": {\n        "module": "nodenext", // why\n    },\n}\n',
      'utf16le',
    ),
  });
  fs.chmodSync(project.path('package.json'), 0o640);
  assertHas(project.devloader(['init']).output, 'Changed tsconfig.json');
  assert.equal(
    project.read('package.json'),
    '\uFEFF{\r\n\t"workspaces": ["packages/*"],\r\n\t"conditions": ["development"]\r\n}',
  );
  assert.equal(
    fs.readFileSync(project.path('tsconfig.json'), 'utf16le'),
    '\uFEFF{\n    // é\n    "compilerOptions": {\n        "module": "nodenext", // why\n        "customConditions": ["development"],\n    },\n}\n',
  );
  if (!IS_WINDOWS) assert.equal(fs.statSync(project.path('package.json')).mode & 0o777, 0o640);
});

test('an object on one line stays on one line', () => {
  const project = init({
    ...LIB,
    'package.json': '{"workspaces":["packages/*"]}',
    'tsconfig.json': '{\n  "compilerOptions": { "module": "nodenext" }\n}',
  });
  assert.equal(project.read('package.json'), '{"workspaces":["packages/*"],"conditions":["development"]}');
  assert.equal(
    project.read('tsconfig.json'),
    '{\n  "compilerOptions": { "module": "nodenext", "customConditions": ["development"] }\n}',
  );
});

test('adds to the form that is there', () => {
  const after = (conditions) => json(init({ ...LIB, ...root({ conditions }) }), 'package.json').conditions;
  assert.deepEqual(after('own'), ['own', 'development']);
  assert.deepEqual(after(['types', 'own']), ['types', 'own', 'development']);
  assert.deepEqual(after({ publish: ['import'] }), { publish: ['import'], dev: ['development'] });
});

test('writes customConditions once, in the shared base, and not where tsc would refuse it', () => {
  const project = init({
    ...LIB,
    'tsconfig.base.json': NODENEXT,
    'packages/lib/tsconfig.json': { extends: '../../tsconfig.base.json' },
    ...member('old', {}, { 'tsconfig.json': { compilerOptions: { moduleResolution: 'node' } } }),
  });
  const conditions = (file) => json(project, file).compilerOptions?.customConditions;
  assert.deepEqual(['tsconfig.base.json', 'packages/lib/tsconfig.json', 'packages/old/tsconfig.json'].map(conditions), [
    ['development'],
    undefined,
    undefined,
  ]);
  assertHas(project.report, 'Left packages/old/tsconfig.json');
});

test('--dry-run shows the change and writes nothing', () => {
  const project = new Project({ ...root({}), ...LIB });
  assertHas(project.devloader(['init', '--dry-run']).output, '+  "conditions": ["development"]');
  assert.equal(json(project, 'package.json').conditions, undefined);
});

test('a file that cannot be changed leaves all of them as they were', () => {
  const project = new Project({
    ...root({}),
    ...LIB,
    'tsconfig.json': Buffer.from(`// caf\xe9\n${JSON.stringify(NODENEXT)}`, 'latin1'),
  });
  project.devloader(['init']).fails('tsconfig.json', 'Nothing was written');
  assert.equal(json(project, 'package.json').conditions, undefined);
});

test('prints the lines for the tools that it finds, and advice where there is nothing to set', () => {
  const { report } = init({
    ...member('app', { devDependencies: { jest: '*' } }, { 'vite.config.ts': '' }),
    '.vscode/settings.json': {},
  });
  for (const part of ['No package points at its source', '@x/devloader/jest', '@x/devloader/vite', 'runtimeArgs'])
    assertHas(report, part);
  assert.doesNotMatch(report, /webpack|JetBrains/);
});

test('leaves out a change that would lose an export, and makes the others', () => {
  const exports = { development: './dist/debug.js', default: './dist/index.js' };
  const imports = { '#mode': { development: './src/loud.ts', default: './dist/quiet.js' } };
  const project = init({
    ...member(
      'dial',
      { source: 'src/index.ts', exports, imports },
      { 'src/index.ts': "console.log('source');", 'src/loud.ts': '' },
    ),
    ...member('other', { exports: { own: './src/index.ts' } }, { 'src/index.ts': '' }),
    'main.js': "import 'dial';",
  });
  const { conditions, mainFields } = json(project, 'package.json');
  assert.deepEqual([conditions, mainFields], [['own'], ['source', 'main']]);
  assertHas(project.report, 'Left out the condition "development": with it, "dial" would lead to no file.');
  assert.equal(project.load('main.js').output, 'source');
});

test('leaves out a condition that names a development build, even while that is there', () => {
  const exports = { development: './dist/debug.js', default: './dist/index.js' };
  const files = { 'src/index.ts': '', 'src/loud.ts': '', 'dist/debug.js': '', 'dist/index.js': '' };
  const imports = { '#loud': { development: './src/loud.ts' } };
  const { conditions, mainFields } = json(
    init(member('dial', { source: 'src/index.ts', exports, imports }, files)),
    'package.json',
  );
  assert.deepEqual([conditions, mainFields], [undefined, ['source', 'main']]);
});

test('tries each file that a pattern stands for', () => {
  const exports = { './*': { development: './src/*.ts', default: './dist/*.js' } };
  const project = init(member('lib', { exports }, { 'src/a.ts': '', 'dist/a.js': '', 'dist/generated.js': '' }));
  assert.equal(json(project, 'package.json').conditions, undefined);
  assertHas(project.report, '"lib/generated" would lead to no file');
});

test('does not trade away what customConditions give already', () => {
  const project = init({
    ...LIB,
    ...member(
      'tested',
      { exports: { test: './src/index.ts', default: './dist/index.js' } },
      { 'src/index.ts': '', 'dist/index.js': '' },
    ),
    'tsconfig.json': { compilerOptions: { module: 'nodenext', customConditions: ['test'] } },
  });
  assert.equal(json(project, 'package.json').conditions, undefined);
  assertHas(project.report, '"tested" would lead to the build instead of the source');
});

test('never overwrites an explicit value', () => {
  const withList = (customConditions) => ({ compilerOptions: { module: 'nodenext', customConditions } });
  for (const files of [
    root({ conditions: [] }),
    root({ conditions: { dev: [], production: ['own'] } }),
    { '.noderc': 'CONDITIONS=["own"]' },
    { ...root({ conditions: ['development'], mainFields: ['module', 'main'] }), ...member('old', { source: 'a.ts' }) },
    ...[[], ['own'], null].map((list) => ({ ...root(), 'tsconfig.json': withList(list) })),
    // One that stands apart from a root which has the condition does so on purpose.
    { ...root(), 'tsconfig.json': withList(['development']), 'packages/lib/tsconfig.json': NODENEXT },
  ]) {
    const { report } = init({ ...LIB, ...files });
    assert.doesNotMatch(report, /^Changed/m);
    assertHas(report, /^Left /m);
  }
});

test('leaves a tsconfig that a build for CommonJS reads too', () => {
  const forCommonJs = { extends: './tsconfig.json', compilerOptions: { module: 'commonjs', moduleResolution: 'node' } };
  for (const files of [
    { 'tsconfig.cjs.json': forCommonJs },
    root({ scripts: { build: 'tsc && tsc --module commonjs --moduleResolution node' } }),
    root({ devDependencies: { typescript: '^4.9.0' } }),
  ]) {
    const project = init({ ...LIB, 'tsconfig.json': NODENEXT, ...files });
    assert.deepEqual(json(project, 'tsconfig.json'), NODENEXT);
    assertHas(project.report, 'Left tsconfig.json');
  }
});

test('sets preferSource for packages that only a tsconfig maps, and says when tsc lacks their types', () => {
  const tsconfig = { compilerOptions: { module: 'nodenext', rootDir: 'src', outDir: 'out' } };
  const files = (build, built) => ({
    ...member(
      'units',
      { main: 'out/index.js', scripts: { build } },
      { 'tsconfig.json': tsconfig, 'src/index.ts': "console.log('source');", ...built },
    ),
    ...member(
      'app',
      { dependencies: { units: '*' } },
      { 'tsconfig.json': NODENEXT, 'main.ts': "export * from 'units';" },
    ),
  });
  const project = init(files('tsc', { 'out/index.js': "console.log('built');" }));
  assert.equal(project.load('packages/app/main.ts').output, 'source');
  for (const build of ['tsup', 'tsc && rollup -c', 'node build.js']) {
    const bundled = init(files(build));
    assert.equal(json(bundled, 'package.json').preferSource, undefined, build);
    assertHas(bundled.report, 'units may need more than tsc to build');
    assertHas(bundled.report, 'tsc will not find its types');
  }
  for (const [command, expected] of [
    ['tsc -b', true],
    ['tsdown', undefined],
  ]) {
    const wired = init({ ...files('wireit'), ...root({ wireit: { build: { command } } }) });
    assert.equal(json(wired, 'package.json').preferSource, expected, command);
  }
});

test('sets no condition that switches between sources, or that is never reached', () => {
  const project = init({
    ...member('switch', { imports: { '#debug': { development: './src/on.ts', default: './src/off.ts' } } }),
    ...member('late', { exports: { import: './dist/a.js', require: './dist/a.cjs', source: './src/a.ts' } }),
    ...member('half', { exports: { require: './dist/a.cjs', '@acme/source': './src/a.ts' } }, { 'src/a.ts': '' }),
  });
  assert.deepEqual(json(project, 'package.json').conditions, ['@acme/source']);
  assertHas(project.report, 'Left out the condition "source": an earlier key always matches first.');
});

test('lists what names another loader, with its replacement, and edits none of it', () => {
  const scripts = {
    dev: 'tsx watch src/main.ts',
    seed: 'ts-node -T -P tsconfig.seed.json seed.ts',
    lint: 'eslint --ext ts,tsx .',
  };
  const project = init({
    ...root({ scripts, ava: { nodeArguments: ['--loader=ts-node/esm'] } }),
    '.mocharc.yml': 'extension: [ts, tsx]\nrequire: "@swc-node/register"\n',
    'jest.config.js': "export default {\n  preset: 'ts-jest',\n};\n",
  });
  assert.deepEqual(project.report.match(/(?<=^ {4}\+ ).*/gm), [
    'devloader watch src/main.ts',
    'devloader --tsconfig tsconfig.seed.json seed.ts',
    '"--import=@x/devloader"',
    'require: "@x/devloader"',
    "preset: '@x/devloader/jest',",
  ]);
  assertHas(project.report, 'jest.config.js:2');
  assert.deepEqual(json(project, 'package.json').scripts, scripts);
});

test('advises on the tools that are there, and not on those of its users', () => {
  const devDependencies = { next: '*', tsdown: '*', esbuild: '*', '@rsbuild/core': '*', eslint: '*', prettier: '*' };
  const { report } = init(member('app', { devDependencies, peerDependencies: { vite: '*', 'react-native': '*' } }));
  assert.deepEqual(report.match(/(?<=@x\/devloader\/)\w+/g), ['next', 'rspack', 'rollup', 'esbuild']);
  assert.doesNotMatch(report, /Prettier|Babel|ESLint/);
});
