// Spans go to an exporter in memory, and nothing opens a connection.
import assert from 'node:assert/strict';
import Module from 'node:module';
import { describe, test } from 'node:test';
import { FROM_SOURCE, member, under } from '../../support/project.mjs';
import { BY_IMPORT, QUIET, orders, projectWith } from './support.mjs';

const OPENTELEMETRY = ['api', 'instrumentation', 'sdk-trace-base'].map((name) => `@opentelemetry/${name}`);

const program = (type) => ({
  ...under('node_modules/driver', {
    'package.json': { name: 'driver', version: '1.0.0', type, main: 'index.js' },
    'index.js': `${type === 'module' ? 'export const ' : 'exports.'}query = (table) => 'rows of ' + table;`,
  }),
  ...member(
    'schema',
    { ...FROM_SOURCE, type },
    {
      'src/index.ts': `
        export * from './tables.js';
        export type { Row } from './tables.js';`,
      'src/tables.ts': `
        export interface Row { id: number }
        export enum Table { Orders = 'orders' }`,
    },
  ),
  'legacy/package.json': { type: 'commonjs' },
  'legacy/index.ts': `
    export * from './quota.js';
    export const later = async () => (await import('./late.js')).late;`,
  'legacy/quota.ts': 'export const quota: number = 20;',
  'legacy/late.ts': "export const late: string = 'late';",
  'main.ts': `
    import { query } from 'driver';
    import { Table } from 'schema';
    import { later, quota } from './legacy/index.js';
    later().then((late) => console.log(query(Table.Orders), quota, late));`,
});

describe('OpenTelemetry', () => {
  const SET_UP = `
    const { InstrumentationBase, InstrumentationNodeModuleDefinition } = require('@opentelemetry/instrumentation');
    const { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-base');
    const exporter = new InMemorySpanExporter();
    class Driver extends InstrumentationBase {
      init() {
        return new InstrumentationNodeModuleDefinition('driver', ['*'], (exported) => {
          this._wrap(exported, 'query', (query) => (table) => {
            this.tracer.startSpan('query ' + table).end();
            return query(table);
          });
          return exported;
        });
      }
    }
    new Driver('driver', '1.0.0', {}).setTracerProvider(
      new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
    );
    process.on('exit', () => console.log(exporter.getFinishedSpans().map((span) => span.name).join()));`;
  const create = (type) =>
    projectWith(OPENTELEMETRY, type, {
      ...program(type),
      'telemetry.cjs': SET_UP,
      'telemetry.mjs': `
        import { register } from 'node:module';
        import './telemetry.cjs';
        register('@opentelemetry/instrumentation/hook.mjs', import.meta.url);`,
    });
  const TRACED = 'rows of orders 20 late\nquery orders';

  for (const [order, flags] of orders('--import', './telemetry.mjs')) {
    for (const type of ['module', 'commonjs'])
      test(`type ${type}, ${order}`, () => assert.equal(create(type).node([...flags, 'main.ts']).output, TRACED));
  }

  test('its --experimental-loader flag', () => {
    const flags = ['--experimental-loader=@opentelemetry/instrumentation/hook.mjs', '--import', './telemetry.cjs'];
    assert.equal(create('module').node([...QUIET, ...BY_IMPORT, ...flags, 'main.ts']).output, TRACED);
  });
});

const REGISTRATIONS = {
  asynchronous: `(await import('node:module')).register('import-in-the-middle/hook.mjs', import.meta.url);`,
  ...(Module.registerHooks && {
    synchronous: `(await import('import-in-the-middle/register-hooks.mjs')).register();`,
  }),
};

for (const [kind, registration] of Object.entries(REGISTRATIONS)) {
  for (const [order, flags] of orders('--import', './trace.mjs')) {
    test(`import-in-the-middle, ${kind}, wraps installed and own modules, ${order}`, () => {
      const project = projectWith(['import-in-the-middle'], 'module', {
        ...program('module'),
        'trace.mjs': `
          import path from 'node:path';
          import { Hook } from 'import-in-the-middle';
          ${registration}
          new Hook(['driver'], (exported) => void (exported.query = (table) => 'traced ' + table));
          new Hook([path.resolve('packages/schema/src/tables.ts')], (exported) => void (exported.Table = { Orders: 'own' }));`,
        'entry.cts': `
          export const isMain: boolean = require.main === module;
          console.log(isMain);`,
      });
      assert.equal(project.node([...flags, 'main.ts']).output, 'traced own 20 late');
      assert.equal(project.node([...flags, 'entry.cts']).output, 'true');
    });
  }
}
