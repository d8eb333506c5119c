'use strict';

// A plugin for Vite and Vitest. Vite compiles TypeScript by itself.

const { existsSync } = require('node:fs');
const { dirname, isAbsolute, resolve: absolute, sep } = require('node:path');
const { decided, openTool } = require('./tool.cjs');

/** @typedef {import('../native.js').ToolResolver} Tool */

/** @param {string} path */
const withSlashes = (path) => path.replaceAll(sep, '/');

/** @param {string} id */
const splitQuery = (id) => /** @type {RegExpExecArray} */ (/^([^?]*)(.*)$/s.exec(id)).slice(1);

/** @type {(file: string) => string} */
const nearestFolder = (file) => (existsSync(dirname(file)) ? dirname(file) : nearestFolder(dirname(file)));

/** @type {typeof import('./vite.d.cts')} */
function devloader({ mode } = {}) {
  /** @type {Tool} */
  let tool;
  /** @type {any} */
  let server;
  /** @type {Map<string, Set<string>>} Manifests and missing files, each with the modules whose imports they decided. */
  const dependents = new Map();

  /**
   * @param {any} context
   * @param {import('../native.js').Report} report
   * @param {string} importer
   */
  function watch(context, { files = [], missing = [] }, importer) {
    for (const file of [...files, ...missing].filter((path) => !path.includes('node_modules'))) {
      // A build's watcher takes only what exists, and a new file changes its folder.
      if (!server) context.addWatchFile?.(missing.includes(file) ? nearestFolder(file) : file);
      else if (!dependents.has(file)) server.watcher.add(file);
      dependents.set(file, (dependents.get(file) ?? new Set()).add(importer));
    }
  }

  return {
    name: 'devloader',
    enforce: 'pre',

    /** @type {(config: { root?: string }, env: { command: string, mode: string }) => object} */
    config({ root = '.' }, env) {
      tool = openTool(absolute(root), {
        mode,
        isProduction: env.command === 'build' && !['development', 'test'].includes(env.mode),
      });
      const names = tool.sourceDependencies().map(({ name }) => name);
      return names.length > 0 ? { optimizeDeps: { exclude: names }, ssr: { noExternal: names } } : {};
    },

    /** @param {any} started */
    configureServer(started) {
      server = started;
      server.watcher.on('all', (/** @type {string} */ _event, /** @type {string} */ file) => {
        // Vite keeps a module's resolved imports until that module itself changes.
        for (const importer of dependents.get(absolute(file)) ?? []) server.watcher.emit('change', importer);
      });
    },

    /** @type {(this: any, id: string, importer: string | undefined, options: any) => Promise<unknown>} */
    async resolveId(id, importer, options) {
      const [[specifier, query], [from]] = [splitQuery(id), splitQuery(importer ?? '')];
      // An absolute id is a URL of the dev server, or has been resolved already.
      if (!isAbsolute(from) || isAbsolute(specifier) || /^\0|:/.test(specifier)) return null;
      const { config, mode: environmentMode } = this.environment;
      const isRequire = options?.kind === 'require-call' || options?.custom?.['node-resolve']?.isRequire === true;
      /** @type {string[]} */
      const own = config.resolve.conditions.map((/** @type {string} */ name) =>
        name === 'development|production' ? name.split('|')[config.isProduction ? 1 : 0] : name,
      );
      const report = tool.resolve({
        specifier,
        from: absolute(from),
        isRequire,
        conditions: [...own, isRequire ? 'require' : 'import'],
      });
      watch(this, report, from);
      // For the browser, the dev server has to see an installed package by name in order to pre-bundle it.
      if (report.isInstalled && environmentMode !== 'build' && config.consumer === 'client') return null;
      const path = decided(report);
      // Vite adds what it knows about the file, such as `sideEffects`.
      if (path) return (await this.resolve(withSlashes(path) + query, importer, options)) ?? withSlashes(path) + query;
      if (report.departure !== 'habit' || !report.path) return null;
      return (await this.resolve(id, importer, options)) ?? withSlashes(report.path) + query;
    },

    /** @type {(code: string, id: string) => unknown} Vite does not take JSX in a `.js` file. */
    transform(code, id) {
      const [file, query] = splitQuery(id);
      if (
        !file.endsWith('.js') ||
        /[?&](raw|url)\b/.test(query) ||
        !isAbsolute(file) ||
        !tool.mayCompile(absolute(file))
      )
        return null;
      const compiled = tool.compile({ file: absolute(file), code, consumer: 'bundler' });
      return { code: compiled.code, map: compiled.map };
    },
  };
}

module.exports = devloader;
