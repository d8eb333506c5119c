'use strict';

// Resolves and compiles for `require`, on every Node release.

/** @type {any} */
const Module = require('node:module');

const { isBuiltin } = Module;
const SKIP_HOOKS = Object.freeze({ __proto__: null, shouldSkipModuleHooks: true });
const COMPILED = /\.([cm]?ts|[jt]sx)$/;
const RELATIVE = /^\.\.?(?:[\\/]|$)/;

/** A small program gains nothing from `skipOurResolveHook`. */
const FILES_BEFORE_SKIPPING = 16;

/** Joins folders into one string, which crosses to the addon much faster than a list. No path holds it. */
const BETWEEN_FOLDERS = '\0';

/** @typedef {NodeJS.Module & { _compile(code: string, file: string, format?: string): unknown }} CompilingModule */
/** @typedef {(module: CompilingModule, file: string) => unknown} Handler */
/** @typedef {{ paths?: unknown, conditions?: Set<string> }} Options */
/** @typedef {(this: unknown, request: string, parent: NodeJS.Module | null | undefined, isMain?: boolean, options?: Options) => string} ResolveFilename */

/**
 * How Node was when we came.
 * @typedef {object} Before
 * @property {ResolveFilename} resolveFilename
 * @property {unknown} findPath
 * @property {(request: string, parent: unknown, isMain: boolean, options: object | undefined) => unknown} load
 * @property {Handler} scriptHandler
 * @property {boolean} hooksRequiredModules
 * @property {string} runtimeFolder Compiled code requires its helpers from here, by absolute path.
 * @property {Map<string, Handler>} added Our handlers for the extensions that had none.
 */

/**
 * @param {import('../session.js').Session} session
 * @param {Before} before
 */
function createPatch(session, before) {
  const { loader } = session;
  const { added } = before;
  let linksRequiredModules = before.hooksRequiredModules;
  let handlesJsx = false;
  let compiledFiles = 0;

  function linkRequiredModules() {
    linksRequiredModules = true;
    require('../import/in-required-modules.cjs').hookRequiredModules(session);
  }

  /**
   * Our `resolve` hook does nothing for `require`, but Node spends a third of each call on running it. A Node that
   * does not know this option ignores it. Where another tool has the place, we would hide its callers from it.
   */
  function skipOurResolveHook() {
    if (!session.isAlone || session.isThreaded || Module._load !== before.load) return;
    /** @type {Before['load']} */
    Module._load = function _load(request, parent, isMain, options) {
      return before.load.call(this, request, parent, isMain, options ?? (session.isAlone ? SKIP_HOOKS : undefined));
    };
  }

  /**
   * @param {string} file
   * @param {string} [source]
   */
  function compile(file, source) {
    let loaded;
    try {
      loaded = loader.loadRequire(file, source);
    } catch (error) {
      throw require('../../errors.cjs').withoutExcerpt(error);
    }
    if (!loaded) return null;
    session.onCompiled(loaded);
    if (++compiledFiles === FILES_BEFORE_SKIPPING) skipOurResolveHook();
    if (loaded.format === 'module' && !linksRequiredModules) linkRequiredModules();
    return loaded;
  }

  /**
   * @param {CompilingModule} module
   * @param {string} file
   * @param {Handler} [earlier] Another tool's handler for the same extension.
   */
  function load(module, file, earlier) {
    session.onLoad();
    if (earlier) return require('./other-handlers.cjs').runBehind(earlier, module, file, compile);
    const loaded = session.isAlone
      ? compile(file)
      : require('./other-handlers.cjs').readAsNodeDoes(before.scriptHandler, file, compile);
    // A program may call our handler for a file of any kind.
    return loaded ? module._compile(loaded.source, file, loaded.format) : before.scriptHandler(module, file);
  }

  // The handler for `.js` would show in every stack trace, so it waits until a file needs it.
  function handleJsx() {
    handlesJsx = true;
    const earlier = Module._extensions['.js'];
    /** @type {Handler} Node also sends it every extension that it does not know. */
    const handler = (module, file) => {
      const loaded = file.endsWith('.js') ? compile(file) : null;
      return loaded ? module._compile(loaded.source, file, loaded.format) : earlier(module, file);
    };
    Module._extensions['.js'] = handler;
  }

  /** @param {string} extension */
  const isOnlyOurs = (extension) => added.has(extension) && added.get(extension) === Module._extensions[extension];

  /** Whether Node would try anything but its own three extensions if we were not here. */
  function hasOtherExtensions() {
    let count = 0;
    for (const extension in Module._extensions) if (!isOnlyOurs(extension)) count++;
    return count !== 3;
  }

  /**
   * Node appends every listed extension to a bare `require('./a')`, in JavaScript that never asked for TypeScript too.
   * Ours are listed for other tools to see, and not while Node searches.
   * @param {boolean} enumerable
   */
  function listOurExtensions(enumerable) {
    for (const extension of added.keys()) {
      if (isOnlyOurs(extension)) Reflect.defineProperty(Module._extensions, extension, { enumerable });
    }
  }

  /** @type {ResolveFilename} */
  function resolveFilename(request, parent, isMain, options) {
    if (typeof request !== 'string' || isBuiltin(request))
      return before.resolveFilename.call(this, request, parent, isMain, options);
    if (request.startsWith(before.runtimeFolder)) return provideHelpers(request, before.runtimeFolder);
    const isUsual = session.isAlone && !isMain && options?.paths === undefined && Module._findPath === before.findPath;
    const folders = isUsual ? searchFolders(request, parent) : undefined;
    let report = isUsual
      ? loader.resolveRequire(request, parent?.filename, folders, !linksRequiredModules, parent?.loaded === false)
      : null;
    // Node tries another tool's extensions after its own, so they cannot beat a file that lies where it was named.
    const isBeyondDoubt = typeof report === 'string' && folders === undefined && isFoundAtOnce(report, parent);
    if (!isUsual || (!isBeyondDoubt && hasOtherExtensions())) report = askInFull(request, parent, isMain, options);
    if (typeof report === 'string') return report;
    if (report?.holdsJsx && !handlesJsx) handleJsx();
    if (report?.mayImport && !linksRequiredModules) linkRequiredModules();
    if (report?.path) return report.path;
    if (report?.failure?.isFinal) throw require('../../errors.cjs').toError(report.failure, parent);
    // An earlier patch may know an alias that we do not, and TypeScript may use it for TypeScript.
    if (!(report?.failure && COMPILED.test(parent?.filename ?? ''))) listOurExtensions(false);
    try {
      // An error that is caught and thrown again is printed under our line instead of Node's.
      if (!report?.failure?.notes) return before.resolveFilename.call(this, request, parent, isMain, options);
      return require('../../errors.cjs').explained(report.failure, () =>
        before.resolveFilename.call(this, request, parent, isMain, options),
      );
    } finally {
      listOurExtensions(true);
    }
  }

  /**
   * @param {string} request
   * @param {NodeJS.Module | null | undefined} parent
   * @param {boolean | undefined} isMain
   * @param {Options | undefined} options
   */
  function askInFull(request, parent, isMain, options) {
    const paths = options?.paths;
    if (paths !== undefined && !isListOfStrings(paths)) return null;
    const starts = paths?.map((path) => require('node:path').resolve(path));
    const folders = starts ? foldersFrom(request, starts) : searchFolders(request, parent);
    return loader.resolveRequire(request, parent?.filename, folders, !linksRequiredModules, {
      isMain: Boolean(isMain),
      hasCompany: !session.isAlone || Module._findPath !== before.findPath,
      start: starts?.[0],
      extensions: Object.keys(Module._extensions).filter((extension) => !isOnlyOurs(extension)),
      conditions: options?.conditions && [...options.conditions],
    });
  }

  /** @type {Handler} */
  function runImported(module, file) {
    markAsStarted(module);
    const extension = file.slice(file.lastIndexOf('.'));
    if (extension === '.js' && !handlesJsx) handleJsx();
    if (isOnlyOurs(extension)) return load(module, file);
    return require('./other-handlers.cjs').runThrough(Module._extensions[extension] ?? load, module, file);
  }

  return { resolveFilename, load, runImported };
}

/**
 * Some releases run imported CommonJS without telling `require`, which would run it again if a cycle led back to it.
 * @param {CompilingModule} module
 */
function markAsStarted(module) {
  const marks = new Map(Object.getOwnPropertySymbols(module).map((symbol) => [symbol.description, symbol]));
  const isWaiting = marks.get('kIsCachedByESMLoader');
  if (isWaiting && !marks.has('kModuleCircularVisited')) Reflect.set(module, isWaiting, false);
}

/**
 * Whether `file` is neither the `index` of a folder nor TypeScript that JavaScript found as a last resort.
 * @param {string} file
 * @param {NodeJS.Module | null | undefined} parent
 */
function isFoundAtOnce(file, parent) {
  const isIndex = file.includes('index.', file.length - 'index.json'.length);
  return !isIndex && (file.endsWith('.js') || COMPILED.test(parent?.filename ?? ''));
}

/**
 * Helpers need no search, and must load whatever a program has done to `fs`.
 * @param {string} file
 * @param {string} folder
 */
function provideHelpers(file, folder) {
  Module._cache[file] ??= Object.assign(new Module(file), {
    filename: file,
    exports: require(`../../runtime/${file.slice(folder.length)}`),
    loaded: true,
  });
  return file;
}

/**
 * @param {unknown} value
 * @returns {value is string[]}
 */
function isListOfStrings(value) {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

/**
 * The folders that Node would search for a package. Programs may have changed `module.paths`.
 * @param {string} request
 * @param {Pick<NodeJS.Module, 'paths'> | null | undefined} parent
 * @returns {string | undefined}
 */
function searchFolders(request, parent) {
  return RELATIVE.test(request)
    ? undefined
    : (Module._resolveLookupPaths(request, parent)?.join(BETWEEN_FOLDERS) ?? '');
}

/**
 * The same for the `paths` of `require.resolve`.
 * @param {string} request
 * @param {string[]} starts
 */
function foldersFrom(request, starts) {
  return starts
    .map((start) => searchFolders(request, { paths: Module._nodeModulePaths(start) }) ?? start)
    .join(BETWEEN_FOLDERS);
}

module.exports = { createPatch };
