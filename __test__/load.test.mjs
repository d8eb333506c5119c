// `load()`, as a tool that reads its config uses it.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FROM_SOURCE, IMPORT, Project, member, root, slashes, under } from './support/project.mjs';

/** `body` runs in a tool that has no loader, and what it returns is the result. */
function runTool(files, body, { flags = [], type = 'module' } = {}) {
  const project = new Project({
    ...root({ conditions: ['development'], type }),
    ...member('lib', FROM_SOURCE, {
      'src/index.ts': `
        enum Name { Own = 'source' }
        export const name: string = Name.Own;`,
      'dist/index.js': "export const name = 'built';",
    }),
    ...under('node_modules/installed', {
      'package.json': { name: 'installed', exports: { edge: './edge.js', default: './index.js' } },
      'index.js': 'exports.token = {};',
      'edge.js': "exports.token = 'edge';",
    }),
    'tool.mjs': `
      import fs from 'node:fs';
      import Module from 'node:module';
      import path from 'node:path';
      import { load } from '@x/devloader/api';
      const require = Module.createRequire(import.meta.url);
      const names = (files) => files.map((file) => path.relative('.', file).replaceAll(path.sep, '/')).sort();
      console.log(JSON.stringify(await (async () => { ${body} })()));`,
    ...files,
  });
  // Node 20 and 22.12 warn of JSON modules and of a required ES module.
  return project.node(['--disable-warning=ExperimentalWarning', ...flags, 'tool.mjs']).json;
}

const CONFIG = {
  'app.config.ts': `
    import { token } from 'installed';
    import { name } from 'lib';
    import { limit } from './limits.json';
    import { port } from './port.js';
    import { region } from './region.cjs';
    export { token };
    export default [name, port, limit, region].join(' ') as string;`,
  'port.ts': 'export const port: number = 1;',
  'limits.json': { limit: 10 },
  'region.cjs': "module.exports = require('./regions.cjs');",
  'regions.cjs': "exports.region = 'north';",
};

for (const type of ['module', 'commonjs']) {
  for (const [beside, flags] of Object.entries({ alone: [], 'under the loader': IMPORT })) {
    test(`a config of type ${type} is evaluated afresh, ${beside}`, () => {
      const result = runTool(
        CONFIG,
        `const first = await load('./app.config.ts');
        fs.writeFileSync('port.ts', 'export const port: number = 2;');
        fs.writeFileSync('limits.json', '{ "limit": 20 }');
        fs.writeFileSync('regions.cjs', "exports.region = 'south';");
        fs.writeFileSync('packages/lib/src/index.ts', "export const name = 'edited';");
        const second = await load('./app.config.ts', import.meta.url);
        return {
          values: [first.exports.default, second.exports.default],
          files: [names(first.files), names(second.files)],
          sharesInstalled: first.exports.token === second.exports.token && first.exports.token === require('installed').token,
        };`,
        { flags, type },
      );
      const files = [
        'app.config.ts',
        'limits.json',
        'packages/lib/src/index.ts',
        'port.ts',
        'region.cjs',
        'regions.cjs',
      ];
      assert.deepEqual(result, {
        values: ['source 1 10 north', 'edited 2 20 south'],
        files: [files, files],
        sharesInstalled: true,
      });
    });
  }

  test(`the rest of the process is as it was after a config of type ${type}`, () => {
    const [before, after] = runTool(
      CONFIG,
      `const { prepareStackTrace } = Error;
      const { _resolveFilename } = Module;
      const look = async (run) => [
        Object.keys(require.extensions),
        Object.keys(globalThis),
        Object.keys(require.cache).filter((file) => file.startsWith(process.cwd()) && !file.includes('node_modules')),
        Error.prepareStackTrace === prepareStackTrace && Module._resolveFilename === _resolveFilename,
        process.listenerCount('uncaughtExceptionMonitor'),
        path.basename(require.resolve('lib')),
        path.basename(import.meta.resolve('lib')),
        await import('./port.js?' + run).catch((error) => error.code),
      ];
      const before = await look(1);
      await load('./app.config.ts');
      return [before, await look(2)];`,
      { type },
    );
    assert.deepEqual(after, before);
  });
}

test('calls at the same time, with top-level await, each get their own instances and files', () => {
  const config = (own) => `
    import { next } from './counter.js';
    import './${own}.js';
    next();
    await globalThis.meet();
    export default next() as number;`;
  const result = runTool(
    {
      'a.ts': config('of-a'),
      'b.ts': config('of-b'),
      'of-a.ts': '',
      'of-b.ts': '',
      'counter.ts': `
        let count: number = 0;
        export const next = () => ++count;`,
    },
    `const waiting = [];
    globalThis.meet = () => new Promise((go) => waiting.push(go) === 3 && waiting.forEach((each) => each()));
    const all = await Promise.all(['./a.ts', './b.ts', './a.ts'].map((file) => load(file)));
    return all.map(({ exports, files }) => [exports.default, ...names(files)].join(' '));`,
  );
  assert.deepEqual(result, ['2 a.ts counter.ts of-a.ts', '2 b.ts counter.ts of-b.ts', '2 a.ts counter.ts of-a.ts']);
});

test('what a config loads later, or by createRequire, belongs to its call', () => {
  const result = runTool(
    {
      'esm.mts': `
        import { createRequire } from 'node:module';
        import { state } from './state.cjs';
        export const isOne = createRequire(import.meta.url)('./state.cjs').state === state;
        export const later = async () => (await import('lib')).name;`,
      'cjs.cjs': `#!/usr/bin/env node
        exports.later = async () => [(await import('lib')).name, (await import('./state.cts')).state === require('./state.cts').state];
        exports.place = [__filename === module.filename, require('node:path').basename(__filename)];`,
      'state.cts': 'export const state: object = {};',
    },
    `const [esm, cjs] = [(await load('./esm.mts')).exports, (await load('./cjs.cjs')).exports];
    return [esm.isOne, await esm.later(), await cjs.later(), cjs.place];`,
  );
  assert.deepEqual(result, [true, 'source', ['source', true], [true, 'cjs.cjs']]);
});

test('every kind of config has a default', () => {
  const kinds = {
    'a.cjs': 'module.exports = { port: 1 };',
    'b.cts': 'export = { port: 1 as number };',
    'c.cts': 'export default { port: 1 as number };',
    'd.mjs': 'export default { port: 1 };',
    'e.json': { port: 1 },
    'untyped/f.js': 'export default { port: 1 };',
    'untyped/g.js': 'module.exports = { port: 1 };',
  };
  const result = runTool(
    { ...kinds, 'untyped/package.json': {} },
    `const all = await Promise.all(${JSON.stringify(Object.keys(kinds))}.map((file) => load('./' + file)));
    return [all.map(({ exports }) => exports.default.port).join(''), all[0].exports.port];`,
  );
  assert.deepEqual(result, ['1111111', 1]);
});

test('a config is named by path, by URL, as its importers name it, or by package', () => {
  const result = runTool(
    { 'odd #1%/app.config.ts': "export const name: string = 'config';" },
    `const file = path.resolve('odd #1%/app.config.ts');
    const ways = [[file], [require('node:url').pathToFileURL(file)], ['./app.config.js', path.dirname(file)], ['./app.config', file], ['lib']];
    return Promise.all(ways.map(async (way) => (await load(...way)).exports.name));`,
  );
  assert.deepEqual(result, ['config', 'config', 'config', 'config', 'source']);
});

test('conditions are added for that call alone', () => {
  const code = "export { token } from 'installed';";
  const result = runTool(
    { 'a.mts': code, 'a.cts': code },
    `const token = async (file, conditions) => (await load(file, '.', { conditions })).exports.token;
    return [await token('./a.mts', ['edge']), await token('./a.cts', ['edge']), await token('./a.mts', [])];`,
  );
  assert.deepEqual(result, ['edge', 'edge', {}]);
});

describe('failures', () => {
  for (const type of ['module', 'commonjs']) {
    test(`are rejections, and the next call of type ${type} starts over`, () => {
      const [missing, syntax, thrown, mended] = runTool(
        { 'app.config.ts': "export { port } from './port.js';" },
        `const attempt = () => load('./app.config.ts').then(({ exports }) => exports.port, (error) => error.code ?? error.stack);
        const outcomes = [await attempt()];
        for (const code of ['export const port = (;', "export const port = 1;\\nthrow new Error('no');", 'export const port = 3;']) {
          fs.writeFileSync('port.ts', code);
          outcomes.push(await attempt());
        }
        return outcomes;`,
        { type },
      );
      assert.match(missing, /MODULE_NOT_FOUND$/);
      assert.equal(syntax, 'ERR_INVALID_TYPESCRIPT_SYNTAX');
      assert.match(slashes(thrown), /\/port\.ts(\?.*)?:2:/);
      assert.equal(mended, 3);
    });
  }

  test('bad arguments', () => {
    const result = runTool(
      {},
      `const calls = [[1], ['./a.ts', 1], ['./a.ts', '.', { conditions: 'edge' }], ['node:fs'], ['./gone.ts']];
      return Promise.all(calls.map((args) => load(...args).catch((error) => error.code)));`,
    );
    assert.deepEqual(result, [...Array(4).fill('ERR_INVALID_ARG_TYPE'), 'ERR_MODULE_NOT_FOUND']);
  });
});
