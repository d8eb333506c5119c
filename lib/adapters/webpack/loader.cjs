'use strict';

// The loader that the plugins for webpack and Rspack add, for a stub and for source that no other loader takes.

/** @type {Record<string, import('../../api.d.cts').Format>} The types of module in which only one syntax is taken. */
const FORMATS = { 'javascript/dynamic': 'commonjs', 'javascript/esm': 'module' };

/**
 * @typedef {object} Context
 * @property {import('../../native.js').ToolResolver} [devloader] From webpack's plugin, whose options must be plain data.
 * @property {() => { tool?: import('../../native.js').ToolResolver, yields?: boolean }} getOptions
 * @property {{ path: string }[]} loaders
 * @property {string} resourcePath
 * @property {boolean} sourceMap
 * @property {{ type: string }} _module
 * @property {(file: string) => void} addDependency
 * @property {Function} callback
 */

/**
 * Whether the user's config has a use of its own for a module.
 * @param {string} type
 * @param {string[]} loaders
 */
const isTaken = (type, loaders) =>
  !type.startsWith('javascript/') ||
  loaders.some((loader) => !loader.startsWith(__dirname) && !loader.includes('source-map-loader'));

/**
 * @this {Context}
 * @param {Buffer} source
 * @param {unknown} inputMap
 */
function compile(source, inputMap) {
  const { tool = /** @type {NonNullable<Context['devloader']>} */ (this.devloader), yields } = this.getOptions();
  const { resourcePath: file, _module: module } = this;
  const format = FORMATS[module.type];
  const replacement = tool.stubReplacement(file, format);
  if (replacement) return this.callback(null, replacement);
  const loaders = this.loaders.map(({ path }) => path);
  if (yields && isTaken(module.type, loaders)) return this.callback(null, source, inputMap);
  // The addon reads the file itself, which may be in another encoding than UTF-8.
  const { code, map, files } = tool.compile({ file, format, consumer: 'bundler' });
  files.forEach((input) => this.addDependency(input));
  return this.callback(null, code, this.sourceMap && map ? JSON.parse(map) : undefined);
}

module.exports = Object.assign(compile, { raw: true, isTaken });
