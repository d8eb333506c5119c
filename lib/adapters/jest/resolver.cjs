'use strict';

const { join } = require('node:path');
const { answer } = require('../tool.cjs');
const { toolFor } = require('./tools.cjs');

/** @typedef {{ basedir: string, rootDir?: string, conditions?: string[], defaultResolver(specifier: string, options: Options): string }} Options */

/**
 * @param {string} specifier
 * @param {Options} options
 */
module.exports = function resolve(specifier, options) {
  const { basedir, rootDir, conditions = ['require', 'node'], defaultResolver } = options;
  // Jest names only the importer's folder. Standing in as TypeScript gets its habits and its tsconfig's `paths`.
  const from = join(basedir, 'index.ts');
  const report = toolFor(rootDir).resolve({ specifier, from, isRequire: true, conditions });
  return answer(
    report,
    (path) => path,
    () => defaultResolver(specifier, options),
  );
};
