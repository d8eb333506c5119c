// Each case names exactly the findings that it expects, so a false alarm fails too.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root, slashes } from './support/project.mjs';

const lib = (manifest, files = { 'src/index.ts': '' }) =>
  member('lib', { private: true, ...FROM_SOURCE, ...manifest }, files);
const PUBLIC = { private: false, files: ['dist'], scripts: { build: 'tsc' } };
const TSCONFIG = (more) => ({ 'tsconfig.json': { compilerOptions: { module: 'nodenext', ...more } } });
const UNITS = member(
  'units',
  { private: true, main: 'out/index.js' },
  { ...TSCONFIG({ composite: true, rootDir: 'src', outDir: 'out' }), 'src/index.ts': '' },
);
const importsUnits = (tsconfig) =>
  member(
    'app',
    { private: true, dependencies: { units: '*' } },
    { 'tsconfig.json': { compilerOptions: { module: 'nodenext' }, ...tsconfig }, 'main.ts': "export * from 'units';" },
  );
const jest = (transform) => ({
  'jest.config.ts': `
    import { createDefaultPreset } from 'ts-jest';
    export default { preset: '@x/devloader/jest', transform: ${transform} } satisfies object;`,
});
const turbo = (config) => ({
  ...lib(),
  ...member('app', {
    private: true,
    dependencies: { lib: '*' },
    scripts: { test: 'node --test', format: 'prettier .' },
  }),
  'turbo.json': `// A comment.\n${JSON.stringify(config)}`,
});
const TRANSIT = { transit: { dependsOn: ['^transit'] }, test: { dependsOn: ['transit'] }, format: {} };
const PER_MODE = root({ conditions: { dev: ['development'], production: [] } });

const CASES = [
  ['an unbuilt package', [], { ...lib(PUBLIC), ...TSCONFIG({ customConditions: ['development'] }) }],
  ['browser after node', [], lib({ exports: { node: './a.js', browser: './b.js' } })],
  ['a condition nested in each format', [], lib({ exports: { import: FROM_SOURCE.exports, ...FROM_SOURCE.exports } })],
  ['a pattern', [], lib({ exports: { './*': { development: './src/*.ts', default: './dist/*.js' } } })],
  [
    'a tsconfig that cannot take the option',
    [],
    { ...lib(), ...TSCONFIG({ module: 'commonjs', moduleResolution: 'node10' }) },
  ],
  ['a conditional bin under npm', [], lib({ bin: { tool: FROM_SOURCE.exports } })],
  [
    'default first',
    ['error shadowed-condition'],
    lib({ exports: { default: './dist/index.js', development: './src/index.ts' } }),
  ],
  [
    'import first, in imports',
    ['error shadowed-condition'],
    lib({ imports: { '#a': { import: './dist/index.js', development: './src/index.ts' } } }),
  ],
  [
    'a hidden condition, where mainFields leads to the source',
    ['warning shadowed-condition'],
    {
      ...root({ conditions: ['development'], mainFields: ['source', 'main'] }),
      ...lib({ source: 'src/index.ts', exports: { default: './dist/index.js', development: './src/index.ts' } }),
    },
  ],
  [
    'a condition that chooses between two sources',
    [],
    {
      ...root({}),
      ...lib(
        { exports: { development: './src/on.ts', default: './src/off.ts' } },
        { 'src/on.ts': '', 'src/off.ts': '' },
      ),
    },
  ],
  [
    'an import that only Vite follows',
    ['warning invalid-target'],
    { ...lib({ imports: { '#a': '../../a.ts' } }), 'a.ts': '' },
  ],
  [
    'an import that only packed source uses',
    [],
    lib(
      { ...PUBLIC, files: ['dist', 'src'], imports: { '#a': './src/a.ts' } },
      { 'src/index.ts': "import '#a';", 'src/a.ts': '' },
    ),
  ],
  [
    'an import of source that the build uses',
    ['warning publishes-broken'],
    lib(
      { ...PUBLIC, files: ['dist', 'src'], imports: { '#a': './src/index.ts' } },
      { 'dist/index.js': "import '#a';", 'src/index.ts': '' },
    ),
  ],
  ['no source', ['error missing-source'], lib({}, {})],
  ['no fallback', ['error missing-source'], lib({ exports: './a.js|./a.ts' })],
  ['no source entry', ['error missing-source'], lib({ source: 'src/gone.ts' })],
  ['a target outside', ['error invalid-target'], lib({ exports: '../a.js' })],
  ['broken JSON', ['error invalid-manifest'], { ...lib(), 'packages/lib/package.json': '{' }],
  ['a malformed setting', ['error invalid-setting'], { ...lib(), ...root({ conditions: 1 }) }],
  ['a missing base', ['error invalid-tsconfig'], { ...lib(), 'tsconfig.json': { extends: './gone.json' } }],
  ['no setting', ['warning condition-not-set'], { ...lib(), ...root({}) }],
  ['no customConditions', ['warning custom-conditions-out-of-step'], { ...lib(), ...TSCONFIG() }],
  ['an undeclared source dependency', ['warning ineffective-source-dependency'], root({ sourceDependencies: ['dep'] })],
  [
    'a public source dependency',
    ['warning ineffective-source-dependency'],
    { ...root({ sourceDependencies: ['dep'], dependencies: { dep: '*' } }), 'node_modules/dep/package.json': {} },
  ],
  [
    'a conditional bin under pnpm',
    ['error rejected-bin'],
    { ...lib({ bin: { tool: FROM_SOURCE.exports } }), 'pnpm-workspace.yaml': 'packages: []' },
  ],
  ['a path as a bin name', ['error invalid-bin-name'], lib({ bin: { '../tool': './dist/cli.js' } })],
  ['files without the build', ['error publishes-broken'], lib({ ...PUBLIC, files: ['src'] })],
  [
    'only a source condition',
    ['error publishes-broken'],
    lib({ ...PUBLIC, exports: { development: './src/index.ts' } }),
  ],
  ['an unknown catalog', ['error publishes-broken'], lib({ ...PUBLIC, dependencies: { dep: 'catalog:' } })],
  ['nothing that would build it', ['warning publishes-broken'], lib({ private: false })],
  ['an entry of imports for the tests', [], lib({ ...PUBLIC, imports: { '#fakes/*': './spec/*.js' } })],
  ['a main that exports overrides', ['warning publishes-broken'], lib({ ...PUBLIC, module: 'esm/index.js' })],
  [
    'a script that may rewrite the manifest',
    ['warning publishes-broken'],
    lib({ ...PUBLIC, files: ['src'], scripts: { prepack: 'clean-package' } }),
  ],
  ['an unbuilt development build', [], lib({ exports: { development: './dist/dev.js', solid: './dist/index.jsx' } })],
  [
    'a build hidden by a build',
    ['warning shadowed-condition'],
    lib({ exports: { default: './a.js', development: './b.js' } }),
  ],
  ['a subpath that nobody imports', ['warning missing-source'], lib({ exports: { './old': './src/old.ts' } })],
  [
    'a subpath that is imported',
    ['error missing-source'],
    { ...lib({ exports: { './old': './src/old.ts' } }), 'a.js': "import 'lib/old';" },
  ],
  ['source that is yet to be generated', ['warning missing-source'], { ...lib({}, {}), '.gitignore': 'index.ts' }],
  [
    'a base that is yet to be generated',
    ['warning tsconfig-not-ready'],
    { 'tsconfig.json': { extends: './.svelte-kit/tsconfig.json' } },
  ],
  [
    'a shared base that a tool has yet to put into node_modules',
    ['warning tsconfig-not-ready'],
    {
      'tsconfig.json': { extends: '$app/tsconfig' },
      ...lib(),
      'packages/lib/tsconfig.json': { extends: '../../tsconfig.json' },
    },
  ],
  [
    'a base that is yet to be installed',
    ['warning tsconfig-not-ready'],
    { ...root({ devDependencies: { expo: '*' } }), 'tsconfig.json': { extends: 'expo/tsconfig.base' } },
  ],
  [
    'customConditions and no setting',
    [],
    { ...lib(), ...root({}), ...TSCONFIG({ customConditions: ['development'] }) },
  ],
  ['customConditions turned off', [], { ...lib(), ...TSCONFIG({ customConditions: [] }) }],
  [
    'other customConditions',
    ['warning custom-conditions-out-of-step'],
    { ...lib(), ...TSCONFIG({ customConditions: ['own'] }) },
  ],
  ['source by tsconfig, with no reference', ['warning types-not-found'], { ...UNITS, ...importsUnits() }],
  ['source by tsconfig, with a reference', [], { ...UNITS, ...importsUnits({ references: [{ path: '../units' }] }) }],
  ['a mode of its own', [], { ...lib(), ...root({ conditions: { dev: ['development'], staging: [] } }) }],
  ['ts-jest beside the preset', ['warning jest-transform-shadows-preset'], jest("{ '^.+\\\\.[tj]sx?$': 'ts-jest' }")],
  ["ts-jest's template", ['warning jest-transform-shadows-preset'], jest('{ ...createDefaultPreset().transform }')],
  [
    'a transform in package.json',
    ['warning jest-transform-shadows-preset'],
    root({ jest: { preset: '@x/devloader/jest', transform: { '\\.(js|ts)$': 'babel-jest' } } }),
  ],
  ['a transform for other files', [], jest("{ '\\\\.(css|svg)$': 'stub', 'assets/.+\\\\.js$': 'babel-jest' }")],
  ['a task that Turborepo would replay', ['warning turbo-stale-cache'], turbo({ tasks: { test: {}, format: {} } })],
  ['a transit task', [], turbo({ tasks: TRANSIT })],
  ['a task that waits for builds', [], turbo({ pipeline: { test: { dependsOn: ['^build'] } } })],
  ['a task that is not cached', [], turbo({ tasks: { test: { cache: false } } })],
  ['a mode that Turborepo strips', ['warning turbo-strips-mode'], { ...turbo({ tasks: TRANSIT }), ...PER_MODE }],
  ['a mode that Turborepo hashes', [], { ...turbo({ tasks: TRANSIT, globalEnv: ['DEVLOADER_*'] }), ...PER_MODE }],
];

for (const [name, expected, files] of CASES) {
  test(`${name}: ${expected.join() || 'healthy'}`, () => {
    const project = new Project({ ...root(), ...files });
    const { status, stdout, stderr } = project.devloader(['doctor', '--json']);
    const { findings } = JSON.parse(stdout);
    assert.deepEqual(
      findings.map(({ severity, code }) => `${severity} ${code}`),
      expected,
    );
    assert.deepEqual([status, stderr], [expected.join().includes('error') ? 1 : 0, '']);
    assert.ok(findings.every(({ place, fix }) => place && fix));
    if (expected.length === 0) assert.equal(project.devloader(['doctor']).output, '');
  });
}

test('the wording of a finding', () => {
  const project = new Project({
    ...root(),
    ...lib({ exports: { default: './dist/index.js', development: './src/index.ts' } }),
  });
  assert.equal(
    slashes(project.devloader(['doctor']).fails().stdout),
    `error shadowed-condition packages/lib/package.json "exports" > "development"
  "default" comes first and matches, so "development" is not reached.
  Fix: Move "development" above "default".

1 error, 0 warnings`,
  );
});

test('a stub is stale when the names change, and only then', () => {
  const project = new Project({
    ...root(),
    ...lib({}, { 'src/index.ts': "export * from './inner.js';", 'src/inner.ts': 'export const a = 1, b = 2;' }),
  });
  assertHas(project.devloader(['stub']).output, 'Stubbed');
  assert.equal(
    project
      .write({ 'packages/lib/src/inner.ts': 'export const b = 3, a = 4;\nexport type C = 1;' })
      .devloader(['doctor']).output,
    '',
  );
  assertHas(
    project.write({ 'packages/lib/src/inner.ts': 'export const a = 1;' }).devloader(['doctor']).fails().stdout,
    'stale-stub packages/lib/dist/index.js',
  );
});

test('a misspelt condition or mode is named as such, with the nearest real one', () => {
  for (const [code, written, real, files, env] of [
    ['misspelt-condition', 'developement', 'development', root({ conditions: ['developement'] })],
    [
      'misspelt-condition',
      'Development',
      'development',
      { ...root({}), ...TSCONFIG({ customConditions: ['Development'] }) },
    ],
    ['misspelt-condition', 'devlopment', 'development', lib({ exports: { devlopment: './src/index.ts' } })],
    ['misspelt-condition', 'improt', 'import', lib({ exports: { improt: './dist/index.js' } })],
    ['misspelt-mode', 'dve', 'dev', root({ conditions: { dve: ['development'] } })],
    [
      'misspelt-mode',
      'prod',
      'production',
      root({ conditions: ['development'], scripts: { a: 'DEVLOADER_MODE=prod node a' } }),
    ],
    ['misspelt-mode', 'prodution', 'production', {}, { DEVLOADER_MODE: 'prodution' }],
  ]) {
    const { findings } = new Project({ ...root(), ...lib(), ...files }).devloader(['doctor', '--json'], { env }).json;
    assert.deepEqual(
      findings.map((finding) => finding.code),
      [code],
      written,
    );
    assertHas(findings[0].message, new RegExp(`"${written}".*"${real}"`));
  }
});
