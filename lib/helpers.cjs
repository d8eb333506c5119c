'use strict';

// What compiled code calls at run time. It names this file by absolute path, so the user's layout does not matter.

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

const interop = {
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
  importDefaultWithoutInterop: (required) => (required?.__esModule || 'default' in Object(required) ? required : { default: required }),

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
      const { pathToFileURL } = require('node:url');
      const { dirname, isAbsolute } = require('node:path');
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

// oxc's helpers are loaded one at a time, as they are asked for.
const oxcHelpers = new Proxy(Object.create(null), {
  get(loaded, name) {
    // Module loaders and test runners probe exports for names such as these.
    if (typeof name !== 'string' || /^(_|then$|default$)/.test(name)) return undefined;
    return (loaded[name] ??= require(`@oxc-project/runtime/helpers/${name}`));
  },
});

module.exports = Object.setPrototypeOf(interop, oxcHelpers);
