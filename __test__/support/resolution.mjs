// Tests of which file a specifier leads to. Each goes through import and require, with decoys where another could win.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, under } from './project.mjs';

export const PRODUCTION = { env: { DEVLOADER_MODE: 'production' } };

/** The option for importers that are TypeScript, where otherwise they are JavaScript. */
export const FROM_TYPESCRIPT = { importers: ['a.mts', 'a.cts'] };

/** Files that export their own names. */
export const named = (...names) => Object.fromEntries(names.map((name) => [name, `export const name = '${name}';`]));

export const installed = (name, manifest, files, at = 'node_modules') =>
  under(`${at}/${name}`, { 'package.json': { name, type: 'module', ...manifest }, ...files });

function bothWays(files, specifier, { importers = ['a.mjs', 'a.cjs'], ...options }) {
  const project = new Project({
    ...files,
    [importers[0]]: `
      import { name } from '${specifier}';
      console.log(name);`,
    [importers[1]]: `console.log(require('${specifier}').name);`,
  });
  return importers.map((file) => project.load(project.path(file), options));
}

export function gives(title, expected, files, specifier = 'lib', options = {}) {
  test(title, () =>
    assert.deepEqual(
      bothWays(files, specifier, options).map((result) => result.output),
      [expected, expected],
    ),
  );
}

export function refuses(title, parts, files, specifier = 'lib', options = {}) {
  test(title, () => bothWays(files, specifier, options).forEach((result) => result.fails(...parts)));
}
