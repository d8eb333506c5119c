'use strict';

// A plugin for Vite and Vitest. Vite compiles TypeScript by itself.

const { resolve: absolute } = require('node:path');
const { Dependents } = require('./dependents.cjs');
const { choose, describeImport, transform, watchBuild } = require('./plugin-hooks.cjs');
const { isWithin, modeOf, openBundler, openTool, warnOfStaleBuilds, withSlashes } = require('./tool.cjs');
const { warnOfStaleConfigImports } = require('./vite/config-imports.cjs');
const { environmentOf } = require('./vite/environment.cjs');
const { shareWithProjects } = require('./vite/vitest-projects.cjs');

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
      const report = tool.resolve({
        specifier,
        from,
        isRequire,
        conditions: [...conditions, isRequire ? 'require' : 'import'],
      });
      if (isBuild) watching.note(this, report, from);
      else served.add(report, from).forEach((file) => server?.watcher.add(file));
      warnOfStaleBuilds(tool, (message) => this.warn(message));
      // For the browser, the dev server has to see an installed package by name in order to pre-bundle it.
      if (report.isInstalled && isBrowser && !isBuild) return null;
      return choose(request, report, withSlashes);
    },

    /** @type {(this: any, code: string, id: string) => unknown} Vite does not take JSX in a `.js` file. */
    transform(code, id) {
      return transform(this, tool, { code, id }, (file) => file.endsWith('.js'));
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
