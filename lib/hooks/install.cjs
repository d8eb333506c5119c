'use strict';

// Puts the hooks and the require patch in place. Every process runs this file, so what is rare is loaded on demand.

const { native, capabilities, describeHost, transpile } = require('../addon.cjs');
const { createHooks } = require('./import-hooks.cjs');
const { patchRequire } = require('./require-patch.cjs');

/** @type {any} */
const Module = process.getBuiltinModule('module');

/** V8's code cache costs a small program more than it saves. */
const MODULES_BEFORE_CACHING = 24;

/**
 * @typedef {object} Session
 * @property {import('../native.js').Loader} loader
 * @property {boolean} isAlone Whether no other hook can stand behind ours.
 * @property {(loaded: import('../native.js').Loaded) => void} onCompiled
 * @property {() => void} onLoad
 */

/** @param {symbol} key Where on `Module` compiled code and other copies of this package find us. */
function install(key) {
  if (!capabilities.isSupported) throw new Error(`devloader needs Node 20.19, 22.12 or later, and this is ${process.version}.`);
  // A `--require` preload runs again in the thread of the asynchronous hooks, which is the only one with no port.
  const threads = capabilities.hasSoundSyncHooks ? undefined : process.getBuiltinModule('worker_threads');
  if (threads && !threads.isMainThread && !threads.parentPort) return;

  const host = describeHost();
  const loader = new native.Loader(host, transpile);
  let loads = 0;
  let watchesErrors = false;
  let mapsStackTraces = false;

  function watchErrors() {
    watchesErrors = true;
    process.on('uncaughtExceptionMonitor', (error) => require('./excerpt.cjs').showSourceOf(error, loader));
  }

  function mapStackTraces() {
    if (mapsStackTraces) return;
    mapsStackTraces = true;
    require('./stack-traces.cjs').mapStackTraces(loader);
  }

  function cacheCode() {
    if (!Module.enableCompileCache || Module.getCompileCacheDir() || process.env.NODE_DISABLE_COMPILE_CACHE || process.permission) return;
    const folder = loader.codeCacheFolder();
    if (folder) Module.enableCompileCache(folder);
  }

  /** @type {Session} */
  const session = {
    loader,
    isAlone: loader.isAlone(),
    onCompiled({ isMapped }) {
      if (!watchesErrors) watchErrors();
      if (isMapped) mapStackTraces();
    },
    onLoad() {
      if (++loads === MODULES_BEFORE_CACHING) cacheCode();
    },
  };
  Object.defineProperty(Module, key, { value: { run: patchRequire(session), mapStackTraces, loader } });

  if (capabilities.hasSoundSyncHooks) {
    Module.registerHooks(createHooks(session));
    if (session.isAlone) noticeAsyncHooks(session);
  } else {
    // This thread does not see what the hooks thread loads.
    watchErrors();
    cacheCode();
    if (process.permission?.has('worker') === false) throw require('../addon-search.cjs').notAllowed(undefined);
    Module.register(process.getBuiltinModule('url').pathToFileURL(`${__dirname}/hooks-thread.mjs`), { data: host });
  }
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.send) require('./watch.cjs').reportSettingsFiles(loader);
}

/**
 * Asynchronous hooks stand behind ours even when they come later, so from then on we have to pass requests along.
 * @param {Session} session
 */
function noticeAsyncHooks(session) {
  const original = Module.register;
  if (!original) return;
  /** @param {unknown[]} args */
  Module.register = function register(...args) {
    session.isAlone = false;
    return original.apply(this, args);
  };
}

module.exports = { install };
