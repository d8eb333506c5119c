'use strict';

// An import resolver for eslint-plugin-import-x, and in the older interface for eslint-plugin-import.

const { resolve: absolute } = require('node:path');
const { openTool } = require('./tool.cjs');

/** @type {typeof import('./eslint.d.cts').createResolver} */
function createResolver({ conditions = [], mode } = {}) {
  const tool = openTool(process.cwd(), { mode });
  return {
    interfaceVersion: 3,
    name: '@x/devloader',
    resolve(specifier, file) {
      /** @param {'import' | 'require'} kind */
      const ask = (kind) =>
        tool.resolve({
          specifier,
          from: absolute(file),
          isRequire: kind === 'require',
          conditions: [...conditions, kind, 'node', 'module-sync'],
        });
      // ESLint does not say whether the specifier was imported or required.
      const imported = ask('import');
      const { path, url } =
        imported.failure && !(imported.failure.isFinal && imported.failure.missing?.match(/\.[cm]?[jt]sx?$/))
          ? ask('require')
          : imported;
      return path || url ? { found: true, path: path ?? null } : { found: false };
    },
  };
}

/** @type {Map<string, import('./eslint.d.cts').Resolver>} */
const byOptions = new Map();

/** @type {typeof import('./eslint.d.cts').resolve} */
function resolve(specifier, file, options) {
  const key = JSON.stringify(options ?? {});
  const resolver = byOptions.get(key) ?? createResolver(options ?? {});
  byOptions.set(key, resolver);
  return resolver.resolve(specifier, file);
}

exports.interfaceVersion = 2;
exports.resolve = resolve;
exports.createResolver = createResolver;
