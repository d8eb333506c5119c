'use strict';

// Takes our place in the process. Every process runs this, so it only sets stand-ins that load the rest on demand.
// docs/architecture.md lists all that is touched.

const { native, describeHost } = require('../addon.cjs');

/** @type {any} */
const Module = require('node:module');

/** @typedef {import('./session.js').Session} Session */
/** @typedef {import('./require/patch.cjs').Handler} Handler */

/** V8's code cache costs a small program more than it saves. */
const MODULES_BEFORE_CACHING = 24;

/** So much compiled code counts as one module more. */
const CHARACTERS_PER_MODULE = 4000;

/**
 * @param {string} entryFile
 * @param {string} libFolder
 */
function install(entryFile, libFolder) {
  const host = describeHost();
  const loader = new native.Loader(host);
  const situation = loader.situation();
  if (!situation.isSupported)
    throw new Error(`devloader needs Node 20.19, 22.12 or later, and this is ${process.version}.`);

  // Electron teaches Node to read its archives, which the addon cannot.
  const isFirst = situation.isAlone && !process.versions.electron;
  const { register } = Module;
  let loads = 0;
  let watchesErrors = false;
  let mapsPositions = false;
  /** @type {import('./import/start-thread.cjs').Thread | undefined} */
  let thread;

  /** @type {Session} */
  const session = {
    loader,
    isFirst,
    isAlone: isFirst,
    isThreaded: false,
    onCompiled({ source, isMapped, mayLackCommonJs }) {
      count(source.length / CHARACTERS_PER_MODULE);
      if (!watchesErrors) watchErrors();
      if (isMapped || mayLackCommonJs) mapPositions();
      if (isMapped) thread?.noteMapped();
    },
    onLoad: () => count(1),
  };

  /** @param {number} modules */
  function count(modules) {
    if (loads < MODULES_BEFORE_CACHING && (loads += modules) >= MODULES_BEFORE_CACHING) cacheCode(loader);
  }

  function watchErrors() {
    watchesErrors = true;
    process.on('uncaughtExceptionMonitor', (error) =>
      require('./positions/uncaught.cjs').onUncaught(error, loader, host.script),
    );
  }

  function mapPositions() {
    if (mapsPositions) return;
    mapsPositions = true;
    require('./positions/stack-traces.cjs').mapStackTraces(loader);
    if (host.collectsCoverage && !situation.readsCoverageMaps)
      require('./positions/test-coverage.cjs').translateOnExit(loader, () => thread?.hasMapped() ?? true);
  }

  function moveImportsToThread() {
    if (session.isThreaded) return;
    thread = threadStarter().start(session, host, situation.hasWorkingFolder, register);
    session.isThreaded = true;
    // This thread does not see what that one loads, so it has to be ready for anything.
    if (mapsPositions) thread.noteMapped();
    if (!watchesErrors) watchErrors();
    mapPositions();
    cacheCode(loader);
  }

  const run = patchRequire(session, situation, entryFile, libFolder);
  // On Node's own object, where compiled code finds us, and so does a second copy of this package.
  Object.defineProperty(Module, Symbol.for('@x/devloader'), { value: { run, loader } });

  // On the hooks thread only `require` needs us. On Node 22, a synchronous hook would make every import there fail.
  if (!(isFirst && situation.isFirstThread) && threadStarter().isHooksThread()) return;

  if (situation.hasSoundSyncHooks) {
    Module.registerHooks(require('./import/hooks.cjs').createHooks(session));
    if (!isFirst && threadStarter().isInUse(situation.hasLoaderFlag)) threadStarter().quietly(moveImportsToThread);
  } else {
    moveImportsToThread();
  }

  // Asynchronous hooks stand behind all synchronous ones. They can reach ours only if ours are on their thread too.
  noticeCalls('register', () => {
    session.isAlone = false;
    moveImportsToThread();
    thread?.noteCompany();
  });
  noticeCalls('registerHooks', () => (session.isAlone = false));

  if (situation.namesCompiledScript && !watchesErrors) watchErrors();
  if (process.send && process.env.WATCH_REPORT_DEPENDENCIES) require('./process/watch.cjs').reportSettingsFiles(loader);
}

const threadStarter = () => require('./import/start-thread.cjs');

/** @param {import('../native.js').Loader} loader */
function cacheCode(loader) {
  if (!Module.enableCompileCache || Module.getCompileCacheDir()) return;
  const folder = !process.env.NODE_DISABLE_COMPILE_CACHE && !process.permission && loader.codeCacheFolder();
  if (folder) Module.enableCompileCache(folder);
}

/**
 * @param {'register' | 'registerHooks'} name
 * @param {() => void} before
 */
function noticeCalls(name, before) {
  const original = Module[name];
  if (!original) return;
  // A proxy keeps the function's name and length.
  Module[name] = new Proxy(original, {
    apply(target, self, args) {
      before();
      return Reflect.apply(target, self, args);
    },
  });
}

/**
 * Takes our place among the patches of `require` now, and loads the code for it when something is first required.
 * @param {Session} session
 * @param {import('../native.js').Situation} situation
 * @param {string} entryFile
 * @param {string} libFolder
 * @returns {Handler} Runs a compiled CommonJS file that an ES module imported.
 */
function patchRequire(session, { hooksRequiredModules, bareScript }, entryFile, libFolder) {
  /** @type {import('./require/patch.cjs').Before} */
  const before = {
    resolveFilename: Module._resolveFilename,
    findPath: Module._findPath,
    load: Module._load,
    scriptHandler: Module._extensions['.js'],
    hooksRequiredModules,
    runtimeFolder: `${libFolder}runtime${libFolder.at(-1)}`,
    added: new Map(),
  };
  /** @type {ReturnType<typeof import('./require/patch.cjs').createPatch> | undefined} */
  let patch;
  const loadPatch = () => (patch ??= require('./require/patch.cjs').createPatch(session, before));

  // Node remembers this search for the entry point. With our extensions listed, `job.ts` would beat `job/index.js`.
  try {
    if (bareScript) Module._findPath(bareScript, null, true);
  } catch {
    // Node meets the same error in a moment.
  }

  /** @type {import('./require/patch.cjs').ResolveFilename} */
  Module._resolveFilename = function _resolveFilename(request, parent, isMain, options) {
    // Our own requires must work whatever the project's settings are, broken ones too.
    const isOurs = parent?.filename === entryFile || parent?.filename?.startsWith(libFolder);
    const resolve = isOurs ? before.resolveFilename : loadPatch().resolveFilename;
    return resolve.call(this, request, parent, isMain, options);
  };

  for (const extension of ['.ts', '.tsx', '.mts', '.cts', '.jsx']) {
    const listed = Module._extensions[extension];
    // Node 24.0 to 24.2 list their own type stripping here, and never try its extensions.
    const earlier = listed && !/^load[CM]?TS$/.test(listed.name) ? listed : undefined;
    /** @type {Handler} */
    const handler = (module, file) => loadPatch().load(module, file, earlier);
    Module._extensions[extension] = handler;
    if (!earlier) before.added.set(extension, handler);
  }
  return (module, file) => loadPatch().runImported(module, file);
}

module.exports = { install };
