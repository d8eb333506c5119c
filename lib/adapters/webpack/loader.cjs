'use strict';

/** @type {Record<string, import('../../api.d.cts').Format>} The types of module in which webpack takes only one syntax. */
const FORMATS = { 'javascript/dynamic': 'commonjs', 'javascript/esm': 'module' };

/**
 * The plugin adds this loader where it is needed, and puts its resolver on the context.
 * @this {{ devloader: import('../../native.js').ToolResolver, resourcePath: string, sourceMap: boolean, _module: { type: string }, addDependency(file: string): void, callback: Function }}
 */
module.exports = function compile() {
  // The addon reads the file itself, since webpack takes every file for UTF-8.
  const {
    code,
    map,
    files = [],
  } = this.devloader.compile({
    file: this.resourcePath,
    code: undefined,
    format: FORMATS[this._module.type],
    consumer: 'bundler',
  });
  files.forEach((file) => this.addDependency(file));
  this.callback(null, code, this.sourceMap && map ? JSON.parse(map) : undefined);
};
