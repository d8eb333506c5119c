import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NODE_MAJOR } from '../../support/project.mjs';
import { BY_IMPORT, QUIET, orders, projectWith } from './support.mjs';

const shop = (extension) => ({
  'stock.ts': `
    enum Count { None }
    export const count = (): number => Count.None;`,
  'shop.ts': `
    import { count } from './stock${extension}';
    export const offer = (item: string): string => item + ' x' + count();`,
});

for (const [order, flags] of orders('--require', 'proxyquire')) {
  // To call through, it looks for the file by itself, and knows nothing of `.js` for `.ts`.
  for (const extension of ['', '.js']) {
    test(`proxyquire replaces './stock${extension}', ${order}`, () => {
      const project = projectWith(['proxyquire'], 'commonjs', {
        ...shop(extension),
        'main.ts': `
          import proxyquire from 'proxyquire';
          const stock = { count: () => 3, '@noCallThru': ${extension === '.js'} };
          const { offer } = proxyquire('./shop', { './stock${extension}': stock });
          console.log(offer('pear') as string, require('./shop').offer('fig'));`,
      });
      assert.equal(project.node([...flags, 'main.ts']).output, 'pear x3 fig x0');
    });
  }
}

for (const [order, flags] of orders('--import', './start.mjs')) {
  test(`testdouble replaces an ES module that is named by its .js path, ${order}`, () => {
    const project = projectWith(['testdouble'], 'module', {
      ...shop('.js'),
      'start.mjs': `
        import * as td from 'testdouble';
        await td.replaceEsm('node:os', {});
        td.reset();`,
      'main.ts': `
        import * as td from 'testdouble';
        const offer = async () => console.log((await import('./shop.js')).offer('pear') as string);
        await td.replaceEsm('./stock.js', { count: () => 3 });
        await offer();
        td.reset();
        const imitation = await td.replaceEsm('./stock.js');
        td.when(imitation.count()).thenReturn(4);
        await offer();
        td.reset();
        await offer();`,
    });
    assert.equal(project.node([...flags, 'main.ts']).output, 'pear x3\npear x4\npear x0');
  });

  test(`esmock replaces what an ES module imports, ${order}`, () => {
    const project = projectWith(['esmock'], 'module', {
      ...shop('.js'),
      'start.mjs': `
        import esmock from 'esmock';
        await esmock('./empty.js', import.meta.url);`,
      'empty.js': '',
      'main.ts': `
        import esmock from 'esmock';
        const shop = await esmock('./shop.js', import.meta.url, { './stock.js': { count: () => 3 } });
        console.log(shop.offer('pear') as string, (await import('./shop.js')).offer('fig'));`,
    });
    assert.equal(project.node([...flags, 'main.ts']).output, 'pear x3 fig x0');
  });
}

for (const [order, flags] of orders('--require', 'testdouble')) {
  test(`testdouble replaces CommonJS that is named by its .js path, ${order}`, () => {
    const project = projectWith(['testdouble'], 'commonjs', {
      ...shop('.js'),
      'main.ts': `
        import * as td from 'testdouble';
        const stock = td.replace('./stock.js');
        td.when(stock.count()).thenReturn(3);
        console.log(require('./shop.js').offer('pear') as string);`,
    });
    assert.equal(project.node([...flags, 'main.ts']).output, 'pear x3');
  });
}

for (const [order, flags] of orders('--require', 'mock-fs')) {
  const skip = NODE_MAJOR > 24 && 'mock-fs 5.5 does not start on this Node';
  test(`errors are whole while mock-fs is on, ${order}`, { skip }, () => {
    const project = projectWith(['mock-fs'], 'commonjs', {
      'main.ts': `
        import mock from 'mock-fs';
        mock({});
        try {
          require('optional-speedup');
        } catch (error) {
          console.log((error as any).code);
        }
        throw new Error('uncaught' as string);`,
    });
    const result = project.node([...flags, 'main.ts']).fails("throw new Error('uncaught' as string)", 'main.ts:9');
    assert.equal(result.stdout, 'MODULE_NOT_FOUND');
  });
}

for (const type of ['module', 'commonjs']) {
  test(`mock.module replaces a file that is named by its .js path, type ${type}`, () => {
    const project = projectWith([], type, {
      ...shop('.js'),
      'main.ts': `
        import { mock } from 'node:test';
        mock.module('./stock.js', { namedExports: { count: (): number => 3 } });
        import('./shop.js').then(({ offer }) => console.log(offer('pear')));`,
    });
    const flags = [...QUIET, '--experimental-test-module-mocks', ...BY_IMPORT];
    assert.equal(project.node([...flags, 'main.ts']).output, 'pear x3');
  });
}
