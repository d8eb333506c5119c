import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRODUCT, Project, assertHas, link } from '../support/project.mjs';

/** A copy, so that the tests may change it. Its links to its own packages are relative, and stay within it. */
const project = new Project({}, { linksProduct: false });
fs.cpSync(path.join(PRODUCT, 'examples/monorepo'), project.root, { recursive: true, verbatimSymlinks: true });
fs.unlinkSync(project.path('node_modules/@x/devloader'));
project.write({ 'node_modules/@x/devloader': link(PRODUCT) });

const script = (name) => project.run('npm', ['run', '--silent', name]);

test('the app, its tests and its bundle run from source', () => {
  assert.equal(script('start').output, 'Total: €9.95');
  assertHas(script('test').ok, '1 passed');
  assertHas(script('bundle').ok, 'built in');
  assert.equal(project.node(['dist/shop.js']).output, 'Total: €9.95');
  assert.equal(project.devloader(['doctor']).output, '');
});

test('after init, tsc checks against the sources', () => {
  const { customConditions, ...compilerOptions } = JSON.parse(project.read('tsconfig.json')).compilerOptions;
  project.write({
    'tsconfig.json': { compilerOptions },
    'package.json': { ...JSON.parse(project.read('package.json')), conditions: undefined },
  });
  assertHas(script('check').fails().stdout, "Cannot find module '@example/money'");
  assertHas(project.devloader(['init']).output, JSON.stringify(customConditions));
  assert.equal(script('check').output, '');
});

test('ESLint uses the unbuilt plugin and the adapter', () => {
  assert.equal(script('lint').output, '');
  project.write({ 'apps/shop/src/wrong.ts': "import '@example/gone';\nconsole.log('EUR');" });
  assertHas(script('lint').fails().stdout, /no-unresolved[^]*no-currency-code/);
});
