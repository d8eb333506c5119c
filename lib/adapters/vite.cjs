'use strict';

// A plugin for Vite and Vitest. Vite compiles TypeScript by itself.

const { isAbsolute, resolve: absolute } = require('node:path');
const { Dependents } = require('./dependents.cjs');
const { choose, describeImport, transform, watchBuild } = require('./plugin-hooks.cjs');
const core = require('./tool.cjs');
const { warnOfStaleConfigImports } = require('./vite/config-imports.cjs');
const { environmentOf } = require('./vite/environment.cjs');
const { shareWithProjects } = require('./vite/vitest-projects.cjs');

const { isInNodeModules, isOrdinary, isWithin, modeOf, openBundler, openTool, splitQuery, withSlashes } = core;

/** @type {typeof import('./vite.d.cts')} */
function devloader({ mode } = {}) {
  /** @type {import('../native.js').ToolResolver} */
  let tool;
  /** @type {any} */
  let config;
  /** @type {any} */
  let server;
  /** @type {string[]} */
  let sourceDependencies = [];
  const served = new Dependents();
  const watching = watchBuild();

  /**
   * @param {{ specifier: string, from: string, isRequire: boolean }} query
   * @param {string[]} conditions
   */
  function ask(query, conditions) {
    const report = tool.resolve({ ...query, conditions: [...conditions, query.isRequire ? 'require' : 'import'] });
    if (server) served.add(report, query.from).forEach((file) => server.watcher.add(file));
    return report;
  }

  /**
   * Vitest keeps modules on disk between runs, with their imports resolved. So our answers are part of the key.
   * @param {{ environment: unknown, id: string, sourceCode: string }} module
   * @returns {string | false} False keeps the module out of the cache.
   */
  function cacheKey({ environment, id, sourceCode }) {
    const [path] = splitQuery(id);
    if (!isAbsolute(path)) return '';
    const from = absolute(path);
    // The imports of a Vue or Svelte file cannot be read here.
    if (!/\.[cm]?[jt]sx?$/.test(from)) return /\bimport\b/.test(sourceCode) && !isInNodeModules(from) ? false : '';
    const { conditions } = environmentOf({ environment }, config);
    const answers = tool.specifiers(from, sourceCode).map(({ specifier: written, isRequire }) => {
      const [specifier] = splitQuery(written);
      return isOrdinary(specifier) ? ask({ specifier, from, isRequire }, conditions).path : undefined;
    });
    return JSON.stringify([tool.settings(from), answers]);
  }

  const hooks = {
    name: 'devloader',
    enforce: /** @type {const} */ ('pre'),

    /** @type {(this: any, id: string, importer: string | undefined, options: any) => Promise<unknown>} */
    async resolveId(id, importer, options) {
      const request = describeImport(this, id, importer, options);
      if (!request) return null;
      const { specifier, from, isRequire } = request;
      const { conditions, isBuild, isBrowser, external } = environmentOf(this, config, options);
      // Vite looks for such a package before it leaves it out, and fails if it is unbuilt.
      if (isBuild && external.some((name) => isWithin(specifier, name))) return { id, external: true };
      const report = ask({ specifier, from, isRequire }, conditions);
      if (isBuild) watching.note(this, report, from);
      core.warnOfStaleBuilds(tool, (message) => this.warn(message));
      // For the browser, the dev server has to see an installed package by name in order to pre-bundle it.
      if (report.isInstalled && isBrowser && !isBuild) return null;
      return choose(request, report, withSlashes);
    },

    /** @type {(this: any, code: string, id: string) => unknown} Vite does not take JSX in a `.js` file. */
    transform(code, id) {
      return transform(this, tool, { code, id }, (file) => file.endsWith('.js'));
    },

    /** @param {any} vitest */
    configureVitest(vitest) {
      (vitest.defineCacheKeyGenerator ?? vitest.experimental_defineCacheKeyGenerator)?.(cacheKey);
    },
  };

  return {
    ...hooks,
    ...watching.hooks,

    buildStart() {
      watching.start(this);
    },

    /** @type {(config: { root?: string }, env: { command: string, mode: string }) => object} */
    config({ root = '.' }, env) {
      const isBuild = env.command === 'build';
      const chosen = modeOf({ mode, isProduction: isBuild && !['development', 'test'].includes(env.mode) });
      tool = (isBuild ? openBundler : openTool)(absolute(root), { mode: chosen });
      sourceDependencies = tool.sourceDependencies().map(({ name }) => name);
      return {
        // A worker is a bundle of its own, which takes no plugin from the page's.
        worker: { plugins: () => [hooks] },
        ...(sourceDependencies.length > 0 && {
          optimizeDeps: { exclude: sourceDependencies },
          ssr: { noExternal: sourceDependencies },
        }),
      };
    },

    /** @param {any} resolved */
    configResolved(resolved) {
      config = resolved;
      warnOfStaleConfigImports(config);
    },

    /** @param {any} started */
    configureServer(started) {
      server = started;
      server.watcher.on('all', (/** @type {string} */ _event, /** @type {string} */ file) => {
        for (const importer of served.of(absolute(file))) server.watcher.emit('change', importer);
      });
      shareWithProjects(server, hooks, sourceDependencies);
    },
  };
}

module.exports = devloader;
