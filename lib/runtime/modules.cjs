'use strict';

// What `import` and `export` become in CommonJS.
//
// The files of this folder are also copied into the output for bundlers and Jest. So they require nothing, and take
// their globals by a name that the code around them does not hide.

// oxlint-disable no-shadow, no-redeclare
const { Object, Promise, TypeError, WeakMap } = globalThis;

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

/** @param {any} required */
function importStar(required) {
  if (required?.__esModule) return required;
  /** @type {Exports} */
  const namespace = {};
  for (const name of Object.getOwnPropertyNames(required ?? {})) {
    if (name !== 'default') forward(namespace, name, required);
  }
  return Object.defineProperty(namespace, 'default', {
    enumerable: true,
    configurable: true,
    writable: true,
    value: required,
  });
}

/** @type {WeakMap<object, object>} */
const namespaces = new WeakMap();

/** @type {WeakMap<object, object>} */
const metas = new WeakMap();

module.exports = {
  forward,
  importStar,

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

  // The functions with a first parameter `_` are called as template tags, which bind tighter than a `new` before them.

  /**
   * The default import of CommonJS, for an ES module.
   * @param {unknown} _
   * @param {any} exported
   */
  defaultOf: (_, exported) => (exported?.__esModule ? exported.default : exported),

  /**
   * `importStar` for an ES module, which asks each time that it names the import.
   * @param {unknown} _
   * @param {any} exported
   */
  namespaceOf(_, exported) {
    if (Object(exported) !== exported) return importStar(exported);
    if (!namespaces.has(exported)) namespaces.set(exported, importStar(exported));
    return namespaces.get(exported);
  },

  /** @param {{ default: unknown }} imported What Node's `import()` makes of CommonJS. */
  importedStar: (imported) => importStar(imported.default),

  /**
   * `import()`, by way of `require`.
   * @param {(specifier: string) => unknown} load
   * @param {boolean} hasInterop
   */
  importer: (load, hasInterop) => (/** @type {unknown} */ specifier) =>
    Promise.resolve(`${specifier}`).then((name) => (hasInterop ? importStar(load(name)) : load(name))),

  /**
   * @param {unknown} _
   * @param {string} filename
   * @param {NodeJS.Require} requireFromFile
   */
  importMeta(_, filename, requireFromFile) {
    if (!metas.has(requireFromFile)) {
      const { pathToFileURL } = globalThis.process.getBuiltinModule('url');
      const { dirname, isAbsolute } = globalThis.process.getBuiltinModule('path');
      /** @param {string} specifier */
      const resolve = (specifier) => {
        const found = requireFromFile.resolve(specifier);
        return isAbsolute(found) ? pathToFileURL(found).href : `node:${found.replace(/^node:/, '')}`;
      };
      metas.set(requireFromFile, { url: pathToFileURL(filename).href, filename, dirname: dirname(filename), resolve });
    }
    return metas.get(requireFromFile);
  },

  /**
   * Stands in front of a read that would fail if `env` were missing.
   * @template {{ env?: unknown }} Meta
   * @param {unknown} _
   * @param {Meta} meta
   */
  withEnv(_, meta) {
    if (meta.env !== undefined) return meta;
    throw new TypeError(
      'import.meta.env is filled in by bundlers, and Node has none. Write process.env, and start Node with --env-file to read a .env file.',
    );
  },
};
