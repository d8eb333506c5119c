'use strict';

// Most bundlers keep a module's resolved imports until that module itself changes. This remembers which modules have to
// be resolved again when a manifest changes or a missing file appears.

const { isInNodeModules } = require('./tool.cjs');

class Dependents {
  /** @type {Map<string, Set<string>>} */
  #importers = new Map();

  /**
   * @param {import('../native.js').Report} report
   * @param {string} importer
   * @returns {string[]} The files that were not known before.
   */
  add({ files = [], missing = [] }, importer) {
    const all = [...files, ...missing].filter((file) => !isInNodeModules(file));
    const unknown = all.filter((file) => !this.#importers.has(file));
    for (const file of all) this.#importers.set(file, (this.#importers.get(file) ?? new Set()).add(importer));
    return unknown;
  }

  /** Some of them do not exist. */
  files() {
    return [...this.#importers.keys()];
  }

  /** @param {string} file */
  of(file) {
    return [...(this.#importers.get(file) ?? [])];
  }
}

module.exports = { Dependents };
