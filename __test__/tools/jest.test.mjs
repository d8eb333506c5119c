import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root } from '../support/project.mjs';
import { ALL, TWO_PLATFORMS, bin, everyConvention, installed } from './support.mjs';

const CONFIG = {
  'jest.config.js': "export default { preset: '@x/devloader/jest', cacheDirectory: '.jest-cache' };",
  ...installed('@jest/globals'),
};

function jest(project, ...args) {
  const result = project.node([bin('jest'), '--no-watchman', ...args]);
  return `${result.ok}\n${result.stderr}`;
}

test('a suite in worker processes reaches source by every convention', () => {
  const suite = `import { all } from './all.js';\ntest('all', () => expect(all as string).toBe('${ALL}'));`;
  const project = everyConvention({ ...CONFIG, 'src/a.test.ts': suite, 'src/b.test.ts': suite });
  assertHas(jest(project, '--maxWorkers=2', '--workerIdleMemoryLimit=1GB'), '2 passed, 2 total');
});

test('the same as ES modules', () => {
  const project = everyConvention({
    'jest.config.js': "export default { preset: '@x/devloader/jest', extensionsToTreatAsEsm: ['.ts', '.mts'] };",
    'src/a.test.ts': `const { all } = await import('./all.js');\ntest('all', () => expect(all as string).toBe('${ALL}'));`,
  });
  const result = project.node(['--experimental-vm-modules', bin('jest'), '--no-watchman', '--no-cache']);
  assertHas(result.ok + result.stderr, '1 passed, 1 total');
});

test('mocks are hoisted, and spies reach importers', () => {
  const project = everyConvention({
    ...CONFIG,
    'src/imported.test.ts': `
      import { expect, jest, test } from '@jest/globals';
      import { all } from './all.js';
      jest.mock('by-condition', () => ({ name: 'mocked' }));
      test('mock', () => expect(all).toMatch(/^mocked fallback/));`,
    'src/required.test.cjs': `
      const { all } = require('./all.js');
      jest.mock('by-fallback', () => ({ name: 'mocked' }));
      test('mock', () => expect(all).toMatch(/^condition mocked/));`,
    'src/clock.ts': 'export function now(): number { return 1; }',
    'src/spied.test.ts': `
      import * as clock from './clock.js';
      import { now } from './clock.js';
      test('spy', () => { jest.spyOn(clock, 'now').mockReturnValue(2); expect(now()).toBe(2); });`,
  });
  assertHas(jest(project), '3 passed, 3 total');
});

test("the environment's conditions and moduleNameMapper still count", () => {
  const project = new Project({
    ...root(),
    ...TWO_PLATFORMS,
    'jest.config.js': `export default {
      preset: '@x/devloader/jest',
      testEnvironmentOptions: { customExportConditions: ['browser'] },
      moduleNameMapper: { '^mapped$': '<rootDir>/packages/platforms/src/node.ts' },
    };`,
    'a.test.ts': `test('names', () => expect([require('platforms').name, require('mapped').name]).toEqual(['src/browser.ts', 'src/node.ts']));`,
  });
  assertHas(jest(project, '--no-cache'), '1 passed');
});

test('failures and coverage point at the source, and the cache follows the tsconfig', () => {
  const project = new Project({
    ...root(),
    ...CONFIG,
    'tsconfig.json': { compilerOptions: { useDefineForClassFields: true } },
    'box.ts':
      'interface Unused {\n  a: 1;\n}\nexport class Box {\n  field?: number;\n}\nexport function never(): void {\n  console.log();\n}\n',
    'a.test.ts':
      "import { Box } from './box';\ntype A = 1;\n\ntest('field', () => {\n  expect(Object.keys(new Box())).toEqual(['field']);\n});",
  });
  assertHas(jest(project, '--coverage'), /box\.ts .*\| 8\b/);
  project.write({ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } });
  project.node([bin('jest'), '--no-watchman', '--coverage']).fails('a.test.ts:5:');
});

test('watch mode notices a new file and a changed manifest', async (t) => {
  const project = new Project({
    ...root(),
    ...CONFIG,
    ...member('lib', FROM_SOURCE, { 'src/other.ts': "export const name = 'other';" }),
    'a.test.ts': "import { name } from 'lib';\ntest('prints', () => { process.stdout.write(`got ${name}\\n`); });",
  });
  const running = project.start([bin('jest'), '--no-watchman', '--watchAll']);
  t.after(() => running.stop());
  await running.sees('Ran all test suites');
  assert.ok(!running.text.includes('got'));
  project.write({ 'packages/lib/src/index.ts': "export const name = 'new';" });
  await running.sees('got new');
  await running.sees('Ran all test suites');
  project.write({ 'packages/lib/package.json': { name: 'lib', exports: { development: './src/other.ts' } } });
  await running.sees('got other');
});
