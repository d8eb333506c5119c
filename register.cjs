'use strict';

// Puts the hooks and the require patch in place. Every process runs this, and each further file that it loads costs
// about half a millisecond, so what is rare is loaded on demand.

const unsupported = () => new Error(`devloader needs Node 20.19, 22.12 or later, and this is ${process.version}.`);
if (!process.getBuiltinModule) throw unsupported();

/** @type {any} */
const Module = process.getBuiltinModule('module');

/** Kept on Node's own object, where compiled code finds us, and so does a second copy of this package. */
const INSTALLED = Symbol.for('@x/devloader');

/** V8's code cache costs a small program more than it saves. */
const MODULES_BEFORE_CACHING = 24;

/** @typedef {import('./lib/hooks/require/patch.cjs').Handler} Handler */

const SEPARATOR = __filename.charAt(__dirname.length);
const LIB = `${__dirname}${SEPARATOR}lib${SEPARATOR}`;

/**
 * `require` without its search, for the files that every process needs.
 * @param {string[]} names The path below lib/.
 */
function loadAtStart(...names) {
  const file = LIB + names.join(SEPARATOR);
  if (!require.cache[file]) {
    const loading = new Module(file, module);
    loading.load(file);
    require.cache[file] = loading;
  }
  return require.cache[file]?.exports;
}

function install() {
  /** @type {typeof import('./lib/addon.cjs')} */
  const { native, describeHost, transpile } = loadAtStart('addon.cjs');
  const host = describeHost();
  const loader = new native.Loader(host, transpile);
  const { isSupported, hasSoundSyncHooks, hooksRequiredModules, isAlone, hasWorkingFolder } = loader.situation();
  if (!isSupported) throw unsupported();
  // A `--require` preload runs again in the thread of the asynchronous hooks, which is the only one with no port.
  const threads = hasSoundSyncHooks ? undefined : process.getBuiltinModule('worker_threads');
  if (threads && !threads.isMainThread && !threads.parentPort) return;

  let loads = 0;
  let watchesErrors = false;
  let mapsStackTraces = false;

  function watchErrors() {
    watchesErrors = true;
    process.on('uncaughtExceptionMonitor', (error) =>
      require('./lib/hooks/positions/excerpt.cjs').showSourceOf(error, loader),
    );
  }

  function mapStackTraces() {
    if (mapsStackTraces) return;
    mapsStackTraces = true;
    require('./lib/hooks/positions/stack-traces.cjs').mapStackTraces(loader);
    const { NODE_TEST_CONTEXT, NODE_V8_COVERAGE } = process.env;
    if (
      NODE_TEST_CONTEXT &&
      NODE_V8_COVERAGE &&
      !loader.situation().readsCoverageMaps &&
      require('node:worker_threads').isMainThread
    ) {
      require('./lib/hooks/positions/test-coverage.cjs').translateOnExit(NODE_V8_COVERAGE, loader);
    }
  }

  function cacheCode() {
    if (
      !Module.enableCompileCache ||
      Module.getCompileCacheDir() ||
      process.env.NODE_DISABLE_COMPILE_CACHE ||
      process.permission
    )
      return;
    const folder = loader.codeCacheFolder();
    if (folder) Module.enableCompileCache(folder);
  }

  /** @type {import('./lib/hooks/session.js').Session} */
  const session = {
    loader,
    // Electron teaches Node to read its archives, which the addon cannot.
    isAlone: isAlone && !process.versions.electron,
    onCompiled({ isMapped }) {
      if (!watchesErrors) watchErrors();
      if (isMapped) mapStackTraces();
    },
    onLoad() {
      if (++loads === MODULES_BEFORE_CACHING) cacheCode();
    },
  };
  const run = patchRequire(session, hooksRequiredModules);
  Object.defineProperty(Module, INSTALLED, { value: { run, mapStackTraces, loader } });

  if (hasSoundSyncHooks) {
    /** @type {typeof import('./lib/hooks/import/hooks.cjs')} */
    const { createHooks } = loadAtStart('hooks', 'import', 'hooks.cjs');
    Module.registerHooks(createHooks(session));
    if (session.isAlone) noticeAsyncHooks(session);
  } else {
    // This thread does not see what the hooks thread loads.
    watchErrors();
    cacheCode();
    if (process.permission?.has('worker') === false) throw require('./lib/addon-search.cjs').notAllowed(undefined);
    const register = () =>
      Module.register(process.getBuiltinModule('url').pathToFileURL(`${__dirname}/lib/hooks/import/thread.mjs`), {
        data: host,
      });
    if (hasWorkingFolder) register();
    else require('./lib/hooks/import/deleted-folder.cjs').registerFromElsewhere(register);
  }
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.send)
    require('./lib/hooks/process/watch.cjs').reportSettingsFiles(loader);
}

/**
 * Takes our place among the patches of `require` now, and loads the code for it when something is first required.
 * @param {import('./lib/hooks/session.js').Session} session
 * @param {boolean} hooksRequiredModules
 * @returns {Handler} Runs a compiled CommonJS file that an ES module imported.
 */
function patchRequire(session, hooksRequiredModules) {
  const { _resolveFilename: earlierResolve, _findPath: nodeFindPath } = Module;
  /** @type {ReturnType<typeof import('./lib/hooks/require/patch.cjs').createPatch> | undefined} */
  let loaded;
  const patch = () =>
    (loaded ??= require('./lib/hooks/require/patch.cjs').createPatch(session, {
      earlierResolve,
      nodeFindPath,
      hooksRequiredModules,
    }));

  /** @type {import('./lib/hooks/require/patch.cjs').ResolveFilename} */
  Module._resolveFilename = function _resolveFilename(request, parent, isMain, options) {
    // Our own requires must work whatever the project's settings are, broken ones too.
    const isOwn = parent?.filename === __filename || parent?.filename?.startsWith(LIB);
    return (isOwn ? earlierResolve : patch().resolveFilename).call(this, request, parent, isMain, options);
  };

  for (const extension of ['.ts', '.tsx', '.mts', '.cts', '.jsx']) {
    const earlier = Module._extensions[extension];
    /** @type {Handler} */
    const handler = (module, file) => patch().load(module, file, earlier);
    if (earlier) Module._extensions[extension] = handler;
    else defineUnlisted(extension, handler);
  }
  return (module, file) => patch().runImported(module, file);
}

/**
 * Node appends every listed extension to a bare `require('./a')`, in JavaScript that never asked for TypeScript too.
 * So ours is not listed, until another tool sets a handler of its own and expects it to be.
 * @param {string} extension
 * @param {Handler} ours
 * @param {Handler} [current]
 */
function defineUnlisted(extension, ours, current = ours) {
  Object.defineProperty(Module._extensions, extension, {
    configurable: true,
    enumerable: current !== ours,
    get: () => current,
    set(handler) {
      defineUnlisted(extension, ours, handler);
    },
  });
}

/**
 * Asynchronous hooks stand behind ours even when they come later, so from then on we have to pass requests along.
 * @param {import('./lib/hooks/session.js').Session} session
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

if (!(INSTALLED in Module)) install();

// The API is loaded when it is first called, which most processes never do.
/** @type {typeof import('./index.js').resolve} */
exports.resolve = (...args) => require('./lib/api.cjs').resolve(...args);
/** @type {typeof import('./index.js').settings} */
exports.settings = (...args) => require('./lib/api.cjs').settings(...args);
/** @type {typeof import('./index.js').compile} */
exports.compile = (...args) => require('./lib/api.cjs').compile(...args);
/** @type {typeof import('./index.js').passOn} */
exports.passOn = () => require('./lib/hooks/process/pass-on.cjs').passOn();
