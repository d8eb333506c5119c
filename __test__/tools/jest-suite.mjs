import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root } from '../support/project.mjs';
import {
  ALL,
  OWN_ROOT,
  TWO_PLATFORMS,
  everyConvention,
  installedFrom,
  unbuilt,
  versionOf,
  withOldBuild,
} from './support.mjs';

const config = (more = '') => ({
  'jest.config.js': `export default { preset: '@x/devloader/jest', cacheDirectory: '.jest-cache', ${more} };`,
});

export function describeJest(modules) {
  const JEST = [path.join(modules, 'jest/bin/jest.js'), '--no-watchman'];
  const CONFIG = { ...config(), ...installedFrom(modules, '@jest/globals') };

  function jest(project, ...args) {
    const result = project.node([...JEST, ...args]);
    return `${result.ok}\n${result.stderr}`;
  }

  describe(`Jest ${versionOf(modules, 'jest')}`, () => {
    const IN_WORKERS = ['--maxWorkers=2', '--no-cache'];

    test('a suite in worker processes reaches source by every convention', () => {
      const suite = `
        import { all } from './all.js';
        test('all', () => expect(all as string).toBe('${ALL}'));`;
      const project = everyConvention({ ...CONFIG, 'src/a.test.ts': suite, 'src/b.test.ts': suite });
      assertHas(jest(project, ...IN_WORKERS), '2 passed, 2 total');
    });

    test('the same as ES modules', () => {
      const project = everyConvention({
        ...config("extensionsToTreatAsEsm: ['.ts', '.mts']"),
        'src/a.test.ts': `
          const { all } = await import('./all.js');
          test('all', () => expect(all as string).toBe('${ALL}'));`,
      });
      const result = project.node(['--experimental-vm-modules', ...JEST]);
      assertHas(result.ok + result.stderr, '1 passed, 1 total');
    });

    test('mocks are hoisted, within a block too, and spies reach importers', () => {
      const project = everyConvention({
        ...CONFIG,
        'src/imported.test.ts': `
          import { expect, jest, test } from '@jest/globals';
          import { all } from './all.js';
          jest.mock('by-condition', () => ({ name: 'mocked' }));
          test('mock', () => expect(all).toMatch(/^mocked fallback/));`,
        'src/required.test.js': `
          const { all } = require('./all.js');
          jest.mock('by-fallback', () => ({ name: 'mocked' }));
          test('mock', () => expect(all).toMatch(/^condition mocked/));`,
        'src/block.test.ts': `
          test('mock', () => {
            const { name } = require('by-source');
            jest.mock('by-source', () => ({ name: 'mocked' }));
            expect(name).toBe('mocked');
          });`,
        'src/clock.ts': 'export function now(): number { return 1; }',
        'src/spied.test.ts': `
          import * as clock from './clock.js';
          import { now } from './clock.js';
          test('spy', () => {
            jest.spyOn(clock, 'now').mockReturnValue(2);
            expect(now()).toBe(2);
          });`,
      });
      assertHas(jest(project), '4 passed, 4 total');
    });

    test('automock mocks an unbuilt package, and none of the helpers', () => {
      const project = new Project({
        ...root(),
        ...config('automock: true'),
        'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
        ...member('bell', FROM_SOURCE, {
          'src/index.ts': "export * from './ring.js';\nexport { default } from './ring.js';",
          'src/ring.ts': `
            const sealed = (target: any) => target;
            @sealed export class Bell { swing(): string { return 'real'; } }
            export default function ring(): void {}`,
        }),
        'a.test.ts': `
          import ring, * as all from 'bell';
          test('is mocked', () => {
            expect(jest.isMockFunction(ring)).toBe(true);
            expect(new all.Bell().swing()).toBeUndefined();
          });`,
      });
      assertHas(jest(project), '1 passed');
    });

    test('globalSetup, globalTeardown, a reporter and an environment get the source', () => {
      const printing = (when) => `
        import { name } from 'lib';
        import { name as other } from 'stale';
        export default async (): Promise<void> => console.log('${when}', name, other);`;
      const suite = "test('has the name', () => expect(NAME).toBe('source'));";
      const project = new Project({
        ...OWN_ROOT,
        ...installedFrom(modules, 'jest-environment-node'),
        ...config(`
          globalSetup: './before.ts',
          globalTeardown: './after.ts',
          reporters: ['default', './reporter.ts'],
          testEnvironment: './environment.ts',`),
        ...unbuilt('lib'),
        ...withOldBuild('stale'),
        'before.ts': printing('before'),
        'after.ts': printing('after'),
        'reporter.ts': `
          import { name } from 'lib';
          export default class {
            onRunComplete(): void { console.log('reported', name); }
          }`,
        'environment.ts': `
          import { TestEnvironment } from 'jest-environment-node';
          import { name } from 'lib';
          export default class extends TestEnvironment {
            async setup(): Promise<void> { this.global.NAME = name; }
          }`,
        'a.test.ts': suite,
        'b.test.ts': suite,
      });
      assertHas(
        jest(project, ...IN_WORKERS),
        /before source source[^]*reported source[^]*after source source[^]*2 passed/,
      );
    });

    test('under the loader, a jest.config.ts needs no ts-node and imports an unbuilt package', () => {
      const project = new Project({
        ...OWN_ROOT,
        ...unbuilt('lib'),
        'jest.config.ts': `
          import { name } from 'lib';
          enum Preset { Own = '@x/devloader/jest' }
          export default { preset: Preset.Own, cacheDirectory: '.jest-cache', globals: { NAME: name } };`,
        'a.test.ts': "test('has the name', () => expect(NAME as string).toBe('source'));",
      });
      const result = project.devloader(['exec', '--', process.execPath, ...JEST]);
      assertHas(result.ok + result.stderr, '1 passed');
    });

    test('a stub stands for its source', () => {
      const project = new Project({
        ...OWN_ROOT,
        ...CONFIG,
        ...unbuilt('lib'),
        'a.test.ts': `
          import * as byName from 'lib';
          import * as byPath from './packages/lib/dist/index.js';
          test('is one module', () => expect(byPath).toBe(byName));`,
      });
      assertHas(project.devloader(['stub']).ok, 'Stubbed');
      assertHas(jest(project), '1 passed');
    });

    test("the environment's conditions and moduleNameMapper still count", () => {
      const project = new Project({
        ...root(),
        ...TWO_PLATFORMS,
        ...config(`
          testEnvironmentOptions: { customExportConditions: ['browser'] },
          moduleNameMapper: { '^mapped$': '<rootDir>/packages/platforms/src/node.ts' },`),
        'a.test.ts': `
          test('names', () => {
            expect([require('platforms').name, require('mapped').name]).toEqual(['src/browser.ts', 'src/node.ts']);
          });`,
      });
      assertHas(jest(project), '1 passed');
    });

    test('failures and coverage point at the source, and the cache follows the tsconfig', () => {
      const project = new Project({
        ...root(),
        ...CONFIG,
        'tsconfig.json': { compilerOptions: { useDefineForClassFields: true } },
        'box.ts': `interface Unused {
            a: 1;
          }
          export class Box {
            field?: number;
          }
          export function never(): void {
            console.log();
          }`,
        'a.test.ts': `import { Box } from './box';
          type A = 1;

          test('field', () => {
            expect(Object.keys(new Box())).toEqual(['field']);
          });`,
      });
      assertHas(jest(project, '--coverage'), /box\.ts .*\| 8\b/);
      project.write({ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } });
      project.node([...JEST, '--coverage']).fails('a.test.ts:5:');
    });

    test('watch mode notices a new file and a changed manifest', async (t) => {
      const project = new Project({
        ...root(),
        ...CONFIG,
        ...member('lib', FROM_SOURCE, { 'src/other.ts': "export const name = 'other';" }),
        'a.test.ts': `
          import { name } from 'lib';
          test('prints', () => void process.stdout.write('got ' + name));`,
      });
      const running = project.start([...JEST, '--watchAll']);
      t.after(() => running.stop());
      await running.sees('Ran all test suites');
      assert.ok(!running.text.includes('got'));
      project.write({ 'packages/lib/src/index.ts': "export const name = 'new';" });
      await running.sees('got new');
      await running.sees('Ran all test suites');
      project.write({ 'packages/lib/package.json': { name: 'lib', exports: { development: './src/other.ts' } } });
      await running.sees('got other');
    });
  });
}
