'use strict';

// import-in-the-middle, which OpenTelemetry, Sentry and Datadog use, puts a wrapper at `<url>?iitm=true` before each
// module. It learns the names to pass on by reading that module through the hooks behind its own.

const { native } = require('../../addon.cjs');

const MARK = /[?&]iitm=true(?=$|#)/;
const STAR_EXPORTS = /\bexport\s*\*\s*from\s*['"]([^'"]*)/g;

/** @param {string} url */
const isWrapper = (url) => MARK.test(url);

/** @param {import('../../native.js').Loader} loader */
function createWatch(loader) {
  let isPresent = false;
  /** @type {string | undefined} */
  let entry;

  /**
   * It follows `export *` by itself. Behind us it would miss the file, find an old build, or be given TypeScript.
   * And it hands CommonJS TypeScript to Node's type stripper, which warns or fails.
   * @param {string} url
   * @param {string[]} conditions
   */
  function isUnreadable(url, conditions) {
    try {
      const loaded = loader.loadImport(url);
      if (loaded) return loaded.format === 'commonjs' || loaded.source.search(STAR_EXPORTS) !== -1;
      if (url.includes('/node_modules/')) return false;
      return [...native.readText(url).matchAll(STAR_EXPORTS)].some(
        ([, from]) => /\.([cm]?ts|[jt]sx)$/.test(from) || loader.resolveImport(from, url, conditions),
      );
    } catch {
      // The error comes when the file is loaded, and is clearer with no wrapper.
      return true;
    }
  }

  return {
    /** @param {string | undefined} parentURL */
    noteImporter(parentURL) {
      isPresent ||= parentURL !== undefined && isWrapper(parentURL);
    },

    /**
     * Where it came before us, a file that it cannot read goes without a wrapper. That file's imports get theirs.
     * @param {import('node:module').ResolveFnOutput} resolved
     * @param {string} specifier
     * @param {import('node:module').ResolveHookContext} context
     */
    unwrapUnreadable(resolved, specifier, { conditions }) {
      if (!resolved.url.startsWith('file:') || !isWrapper(resolved.url) || isWrapper(specifier)) return resolved;
      const url = resolved.url.replace(MARK, '');
      return isUnreadable(url, conditions) ? { ...resolved, url } : resolved;
    },

    /**
     * It takes the source away from CommonJS, and Node would then look for the names in the TypeScript on the disk.
     * An ES module that stands for the file keeps them.
     * @param {string} url
     * @param {import('../../native.js').Loaded} loaded
     * @returns {import('node:module').LoadFnOutput}
     */
    keepNames(url, loaded) {
      const source = isPresent && loaded.format === 'commonjs' && url !== entry && loader.handoverAsModule(url);
      return source ? { format: 'module', source, shortCircuit: true } : loaded;
    },

    /** @param {string} url The entry point has to stay CommonJS, for `require.main`. */
    noteEntry(url) {
      entry = url;
    },
  };
}

module.exports = { createWatch, isWrapper };
