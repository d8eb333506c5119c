// Tools that load the user's files by themselves.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FROM_SOURCE, NODE_MAJOR, member } from '../../support/project.mjs';
import { BY_IMPORT, orders, projectWith, tool } from './support.mjs';

describe("Playwright's runner", () => {
  const CONFIG = "export default { testDir: 'e2e', workers: 1, reporter: './reporter.cjs' };";
  const ORDERS = {
    'the loader first': { config: CONFIG, NODE_OPTIONS: BY_IMPORT.join('=') },
    'the tool first': { config: `import '@x/devloader';\n${CONFIG}`, NODE_OPTIONS: '' },
  };

  for (const [order, { config, NODE_OPTIONS }] of Object.entries(ORDERS)) {
    for (const [type, packageType] of [
      ['module', 'module'],
      ['module', 'commonjs'],
      ['commonjs', 'commonjs'],
    ]) {
      const skip = NODE_MAJOR < 22 && type !== packageType && 'on this Node, Playwright hides the names of CommonJS';
      test(`a test of type ${type} uses an unbuilt package of type ${packageType}, ${order}`, { skip }, () => {
        const project = projectWith(['@playwright/test'], type, {
          ...member(
            'seats',
            { ...FROM_SOURCE, type: packageType },
            {
              'src/index.ts': "export { Seat } from './seat.js';",
              'src/seat.ts': "export enum Seat { Aisle = 'aisle' }",
            },
          ),
          'playwright.config.ts': config,
          'reporter.cjs': `
            module.exports = class {
              onTestEnd(test, result) {
                console.log(result.status, test.location.line);
              }
              onError(error) {
                console.error(error.stack);
              }
              printsToStdio() {
                return true;
              }
            };`,
          'e2e/seat.spec.ts': `
            import { expect, test } from '@playwright/test';
            import { Seat } from 'seats';
            interface Ticket {
              seat: Seat;
            }
            test('books', () => expect(({ seat: Seat.Aisle } as Ticket).seat).toBe('aisle'));`,
        });
        const env = { NODE_OPTIONS, NODE_NO_WARNINGS: '1', PWTEST_CACHE_DIR: project.path('cache') };
        assert.equal(project.node([tool('@playwright/test/cli.js'), 'test'], { env }).output, 'passed 7');
      });
    }
  }
});

test('Piscina finds a worker file by its .js path', () => {
  const project = projectWith(['piscina'], 'module', {
    'work.ts': 'export default (value: number) => value * 2;',
    'main.ts': `
      import { Piscina } from 'piscina';
      const pool = new Piscina({ filename: new URL('./work.js', import.meta.url).href, minThreads: 1, maxThreads: 1 });
      console.log(await pool.run(21));
      await pool.destroy();`,
  });
  assert.equal(project.node([...BY_IMPORT, 'main.ts']).output, '42');
});

for (const [order, flags] of orders('--require', 'rechoir')) {
  test(`rechoir, which Gulp, Knex and webpack-cli use, looks for no other loader, ${order}`, () => {
    const project = projectWith(['rechoir', 'interpret'], 'commonjs', {
      'tool.config.ts': 'export const port: number = 81;',
      'tool.js': `
        const file = require('node:path').resolve('tool.config.ts');
        require('rechoir').prepare(require('interpret').jsVariants, file);
        console.log(require(file).port);`,
    });
    assert.equal(project.node([...flags, 'tool.js']).output, '81');
  });
}
