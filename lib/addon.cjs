'use strict';

// Loads the native addon, and tells it about the Node that it runs on.

const packageFolder = __dirname.slice(0, -'/lib'.length);
const base = `${process.platform}-${process.arch}`;

// Trying both C libraries costs less than finding out which one this is.
const platforms =
  process.platform === 'linux'
    ? [`${base}-gnu`, `${base}-musl`]
    : [process.platform === 'win32' ? `${base}-msvc` : base];

/**
 * @param {string} file
 * @returns {typeof import('./native.js')}
 */
function open(file) {
  const addon = { exports: /** @type {any} */ ({}) };
  // On Windows, only a namespaced path may be longer than 260 characters.
  process.dlopen(addon, process.platform === 'win32' ? process.getBuiltinModule('path').toNamespacedPath(file) : file);
  return addon.exports;
}

function load() {
  try {
    return open(`${packageFolder}/devloader.${platforms[0]}.node`);
  } catch (error) {
    return require('./addon-search.cjs').search(packageFolder, platforms, open, error);
  }
}

/**
 * @param {string | undefined} [mode]
 * @returns {import('./native.js').Host}
 */
function describeHost(mode = process.env.DEVLOADER_MODE) {
  const { env } = process;
  return {
    packageFolder,
    mode,
    tsconfigVariables: {
      devloader: env.DEVLOADER_TSCONFIG,
      tsx: env.TSX_TSCONFIG_PATH,
      tsNode: env.TS_NODE_PROJECT,
      tsNodeOptions: env.TS_NODE_COMPILER_OPTIONS,
    },
    script: process.argv[1],
    execArgv: process.execArgv,
    nodeOptions: env.NODE_OPTIONS,
    globalFolders: /** @type {any} */ (process.getBuiltinModule('module')).globalPaths,
    collectsCoverage: Boolean(env.NODE_V8_COVERAGE),
    version: process.versions.node,
    requiresModules: process.features.require_module,
    plugAndPlay: 'pnp' in process.versions,
  };
}

module.exports = { native: load(), describeHost };
