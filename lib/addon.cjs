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
  process.dlopen(addon, file);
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
  return {
    packageFolder,
    mode,
    execArgv: process.execArgv,
    nodeOptions: process.env.NODE_OPTIONS,
    globalFolders: /** @type {any} */ (process.getBuiltinModule('module')).globalPaths,
    collectsCoverage: Boolean(process.env.NODE_V8_COVERAGE),
    version: process.versions.node,
    requiresModules: process.features.require_module,
    plugAndPlay: 'pnp' in process.versions,
  };
}

/** @type {import('./native.js').Transpile} */
const transpile = (...args) => require('./typescript.cjs').transpile(...args);

module.exports = { native: load(), describeHost, transpile };
