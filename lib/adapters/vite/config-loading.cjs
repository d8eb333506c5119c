'use strict';

// The functions that stand-ins.cjs puts in place. Each adds a plugin to the one call that loads a config file, so that
// its imports lead where the loader would take them, and passes every other call on as it is.

const { existsSync, readFileSync } = require('node:fs');
const { isAbsolute, resolve: absolute } = require('node:path');
const { pathToFileURL } = require('node:url');
const { decided, isOrdinary, isRelative, offered, openTool, splitQuery, withSlashes } = require('../tool.cjs');

const NAME = 'devloader:config';

/** @typedef {import('../../native.js').ToolResolver} Tool */
/** @typedef {(options: any, ...rest: unknown[]) => unknown} Start */

/**
 * @param {(options: any) => boolean} loadsConfig
 * @param {(tool: Tool, options: any) => object} createPlugin
 * @returns {(original: Start) => Start}
 */
const withPlugin =
  (loadsConfig, createPlugin) =>
  (original) =>
  (options, ...rest) => {
    if (!options || !loadsConfig(options)) return original(options, ...rest);
    const plugin = createPlugin(openTool(process.cwd()), options);
    return original({ ...options, plugins: [plugin, ...(options.plugins ?? [])] }, ...rest);
  };

/** @param {any} options */
const bundlesConfig = ({ plugins }) =>
  Array.isArray(plugins) && plugins.some((plugin) => plugin?.name === 'externalize-deps');

/** @param {any} options */
const servesConfig = ({ configFile, server }) => configFile === false && server?.hmr === false && server.watch === null;

/**
 * @param {Tool} tool
 * @param {import('../../native.js').Query} query
 * @returns {string | undefined} The file, where Vite would find another or none.
 */
function redirected(tool, query) {
  if (!isAbsolute(query.from) || !isOrdinary(query.specifier)) return undefined;
  const report = tool.resolve(query);
  return decided(report) ?? (isRelative(query.specifier) ? undefined : offered(report));
}

/**
 * As Vite does, this bundles the config's own files and leaves packages to Node, and so to the loader.
 * @param {Tool} tool
 * @param {import('../../native.js').Query} query
 */
function forConfigBundle(tool, query) {
  const path = redirected(tool, query);
  if (!path) return undefined;
  const external = !/^[.#]/.test(query.specifier) && !path.endsWith('.json');
  return { path: external && !query.isRequire ? pathToFileURL(path).href : path, external };
}

/**
 * Vite's own rule: a config in a CommonJS file is bundled to `require` calls.
 * @param {string} file
 */
function isModule(file) {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  for (let folder = absolute(file, '..'); ; folder = absolute(folder, '..')) {
    const manifest = absolute(folder, 'package.json');
    if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, 'utf8').trimStart()).type === 'module';
    if (folder === absolute(folder, '..')) return false;
  }
}

exports.rolldown = withPlugin(bundlesConfig, (tool, { input }) => {
  const isCommonJs = !isModule(input);
  return {
    name: NAME,
    /** @type {(specifier: string, from: string | undefined, options: { kind: string }) => unknown} */
    resolveId(specifier, from = '', { kind }) {
      const found = forConfigBundle(tool, { specifier, from, isRequire: isCommonJs && kind !== 'dynamic-import' });
      return found && { id: found.path, external: found.external };
    },
  };
});

exports.build = withPlugin(bundlesConfig, (tool, { format }) => ({
  name: NAME,
  /** @param {any} build */
  setup(build) {
    build.onResolve({ filter: /./ }, (/** @type {any} */ { path: specifier, importer: from, kind }) =>
      forConfigBundle(tool, { specifier, from, isRequire: format !== 'esm' && kind !== 'dynamic-import' }),
    );
  },
}));

// Such a server leaves packages to Node without asking any plugin, but only after it has resolved them by itself. So
// it is shown paths in place of their names.
exports.createServer = withPlugin(servesConfig, (tool) => ({
  name: NAME,
  enforce: 'pre',
  /** @type {(code: string, id: string) => unknown} */
  transform(code, id) {
    const [path] = splitQuery(id);
    if (!isAbsolute(path) || !/\.[cm]?[jt]sx?$/.test(path)) return null;
    const from = absolute(path);
    const files = tool
      .specifiers(from, code)
      .map((found) => (found.isRequire ? null : redirected(tool, { ...found, from })));
    if (!files.some(Boolean)) return null;
    const replacements = files.map((file) => (file ? withSlashes(file) : null));
    return { code: tool.rewrite(from, code, replacements), map: null };
  },
}));
