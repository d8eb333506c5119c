import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root } from './support/project.mjs';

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
  assert.equal(fs.statSync(project.path('package.json')).mode & 0o777, 0o640);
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
