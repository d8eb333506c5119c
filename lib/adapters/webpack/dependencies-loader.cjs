'use strict';

// Changes nothing, but has a module depend on the files that decide where its imports lead.

/**
 * @this {any}
 * @param {string} source
 * @param {unknown} map
 */
module.exports = function addDependencies(source, map) {
  /** @type {import('../../native.js').Report[]} */
  const reports = this.getOptions().reportsFor(this.resourcePath, source);
  for (const { files = [], missing = [] } of reports) {
    files.forEach((file) => this.addDependency(file));
    missing.forEach((file) => this.addMissingDependency(file));
  }
  this.callback(null, source, map);
};
