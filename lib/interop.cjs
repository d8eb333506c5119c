'use strict';

// What `import` and `export` become in CommonJS. Bundlers read this file, so it requires nothing.

/** @typedef {Record<string, any>} Exports */

/**
 * @param {Exports} target
 * @param {string} name
 * @param {Exports} source
 * @param {string} [sourceName]
 */
function forward(target, name, source, sourceName = name) {
  Object.defineProperty(target, name, { enumerable: true, configurable: true, get: () => source[sourceName] });
}

/** @type {Map<string, object>} */
const metas = new Map();

module.exports = {
  forward,

  /**
   * @param {Exports} target
   * @param {Exports} source
   */
  exportStar(target, source) {
    for (const name in source) {
      if (name !== 'default' && !Object.hasOwn(target, name)) forward(target, name, source);
    }
  },

  /** @param {any} required */
  importDefault: (required) => (required?.__esModule ? required : { default: required }),

  /**
   * Without `esModuleInterop`, `tsc` reads `default` whatever the module is. Where there is none, it would have
   * refused the import, and the module itself is what was meant.
   * @param {any} required
   */
  importDefaultWithoutInterop: (required) =>
    required?.__esModule || 'default' in Object(required) ? required : { default: required },

  /** @param {any} required */
  importStar(required) {
    if (required?.__esModule) return required;
    /** @type {Exports} */
    const namespace = {};
    for (const name of Object.getOwnPropertyNames(required ?? {})) {
      if (name !== 'default') forward(namespace, name, required);
    }
    namespace.default = required;
    return namespace;
  },

  /**
   * @param {string} filename
   * @param {NodeJS.Require} requireFromFile
   */
  importMeta(filename, requireFromFile) {
    if (!metas.has(filename)) {
      const { pathToFileURL } = process.getBuiltinModule('url');
      const { dirname, isAbsolute } = process.getBuiltinModule('path');
      /** @param {string} specifier */
      const resolve = (specifier) => {
        const found = requireFromFile.resolve(specifier);
        return isAbsolute(found) ? pathToFileURL(found).href : `node:${found.replace(/^node:/, '')}`;
      };
      metas.set(filename, { url: pathToFileURL(filename).href, filename, dirname: dirname(filename), resolve });
    }
    return metas.get(filename);
  },
};
