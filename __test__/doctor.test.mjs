// Each case names exactly the findings that it expects, so a false alarm fails too.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root } from './support/project.mjs';

const lib = (manifest, files = { 'src/index.ts': '' }) =>
  member('lib', { private: true, ...FROM_SOURCE, ...manifest }, files);
const PUBLIC = { private: false, files: ['dist'], scripts: { build: 'tsc' } };
const TSCONFIG = (more) => ({ 'tsconfig.json': { compilerOptions: { module: 'nodenext', ...more } } });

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
    project.devloader(['doctor']).fails().stdout,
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
