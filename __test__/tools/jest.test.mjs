import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, assertHas } from '../support/project.mjs';
import { describeJest } from './jest-suite.mjs';
import { MODULES, bin, installed } from './support.mjs';

describeJest(MODULES);

/** With no `import()`: tsc wraps that in a function of its own, which ts-jest counts. */
const COVERED = {
  'values.ts': `
    export const one = 1;
    export const twice = (value: number): number => value * 2;
    export let count = 0, other: string | undefined;
    export function used(value = 1): number { return value > 0 ? value : count++; }
    export function unused(): void { other = other?.trim() ?? ''; }
    export default function fallback(): void {}`,
  'imports.ts': `
    import type { Stats } from 'node:fs';
    import path from 'node:path';
    import * as os from 'node:os';
    import { one, used } from './values';
    const local = [path.sep, os.EOL, one, used()];
    export { local };
    export default local;`,
  'barrel.ts': `
    export * from './values';
    export * as imports from './imports';
    export { Color, Shape } from './kinds';
    export { default as list } from './imports';`,
  'kinds.ts': `
    export enum Color { Red, Green }
    export namespace Space { export const size = 1; }
    export class Shape {
      static count = 0;
      label = 'shape';
      constructor(private readonly sides: number, public name = 'none') {}
      async area(): Promise<number> { return (await Promise.resolve(this.sides)) * 2; }
    }`,
  'decorated.ts': `
    import { Shape } from './kinds';
    const mark = (): any => () => {};
    @mark()
    export class Service {
      @mark() shape?: Shape;
      constructor(@mark() readonly given: Shape) {}
      @mark() run(shape: Shape): Promise<Shape> { return Promise.resolve(shape); }
    }`,
  'a.test.ts': `
    import { Shape, used } from './barrel';
    import { Service } from './decorated';
    test('runs', () => expect(new Service(new Shape(used())).given.name).toBe('none'));`,
};

test("coverage figures are ts-jest's", () => {
  const compilerOptions = { module: 'commonjs', target: 'es2022', esModuleInterop: true, types: [] };
  const project = new Project({
    'package.json': { name: 'covered' },
    'tsconfig.json': {
      compilerOptions: { ...compilerOptions, experimentalDecorators: true, emitDecoratorMetadata: true },
    },
    ...installed('ts-jest', 'typescript'),
    ...COVERED,
  });
  function figures(options) {
    const config = JSON.stringify({ ...options, cacheDirectory: '.jest-cache', coverageReporters: ['json-summary'] });
    const { ok, stderr } = project.node([bin('jest'), '--no-watchman', '--coverage', '--config', config]);
    assertHas(ok + stderr, '1 passed');
    const summary = Object.entries(JSON.parse(project.read('coverage/coverage-summary.json')));
    const shares = (kinds) =>
      ['statements', 'branches', 'functions', 'lines'].map((kind) => `${kinds[kind].covered}/${kinds[kind].total}`);
    return summary.map(([file, kinds]) => `${file.replace(project.root, '')} ${shares(kinds).join(' ')}`).sort();
  }
  assert.deepEqual(
    figures({ preset: '@x/devloader/jest' }),
    figures({ transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] } }),
  );
});
