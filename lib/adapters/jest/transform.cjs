'use strict';

const { createHash } = require('node:crypto');
const { toolFor } = require('./tools.cjs');

/** @typedef {{ config: { rootDir: string }, configString: string, instrument: boolean, supportsStaticESM: boolean }} Options */

/**
 * @param {string} _source Jest takes every file for UTF-8, so the addon reads it again.
 * @param {string} file
 * @param {Options} options
 */
function compile(_source, file, { config, supportsStaticESM }) {
  /** @type {Partial<import('../../native.js').CompileQuery>} */
  const target = supportsStaticESM ? { format: 'module' } : { format: 'commonjs', consumer: 'jest' };
  const { code, map } = toolFor(config.rootDir).compile({ file, code: undefined, ...target });
  return { code, map: map && JSON.parse(map) };
}

/**
 * The output depends on tsconfig files and on other sources. It is cheap to make, so it is its own key.
 * @type {(...args: Parameters<typeof compile>) => string}
 */
function getCacheKey(source, file, options) {
  const { code, map } = compile(source, file, options);
  return createHash('sha256')
    .update(JSON.stringify([file, code, map, options.instrument, options.configString]))
    .digest('hex');
}

module.exports = { process: compile, getCacheKey };
