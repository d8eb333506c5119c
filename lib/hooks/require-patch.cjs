'use strict';

// Resolves and compiles for `require`, on every Node release.

/** @type {any} */
const Module = process.getBuiltinModule('module');

const COMPILED = ['.ts', '.tsx', '.mts', '.cts', '.jsx'];
const NODE_EXTENSION_COUNT = 3;

/** @typedef {NodeJS.Module & { _compile(code: string, file: string, format?: string): unknown }} CompilingModule */
/** @typedef {(module: CompilingModule, file: string) => unknown} Handler */

/**
 * @param {import('../native.js').Session} session
 * @param {boolean} hooksRequiredModules Whether Node does that by itself.
 * @returns {Handler} Runs a compiled CommonJS file that an ES module imported.
 */
function patchRequire(session, hooksRequiredModules) {
  const { loader } = session;
  let linksRequiredModules = hooksRequiredModules;
  let handlesJsx = false;

  function linkRequiredModules() {
    linksRequiredModules = true;
    require('./required-modules.cjs').hookRequiredModules(session);
  }

  /**
   * @param {string} file
   * @param {string} [source]
   */
  function compile(file, source) {
    let loaded;
    try {
      // Other tools may have patched `fs` to serve files that are not on the disk.
      loaded = loader.loadRequire(file, source ?? (session.isAlone ? undefined : process.getBuiltinModule('fs').readFileSync(file)));
    } catch (error) {
      throw require('../errors.cjs').withoutExcerpt(error);
    }
    if (!loaded) return null;
    session.onCompiled(loaded);
    if (loaded.format === 'module' && !linksRequiredModules) linkRequiredModules();
    return loaded;
  }

  /** @param {string} extension */
  function handle(extension) {
    /** @type {Handler | undefined} */
    const earlier = Module._extensions[extension];
    /** @type {Handler} */
    const handler = (module, file) => {
      session.onLoad();
      if (earlier && extension !== '.js') return require('./earlier-handler.cjs').runBehind(earlier, module, file, compile);
      const loaded = compile(file);
      return loaded ? module._compile(loaded.source, file, loaded.format) : earlier?.(module, file);
    };
    if (earlier) Module._extensions[extension] = handler;
    else defineUnlisted(extension, handler);
  }

  // The handler for `.js` would show in every stack trace, so it waits until a file needs it.
  function handleJsx() {
    handlesJsx = true;
    handle('.js');
  }

  const { _resolveFilename: earlierResolve, _findPath: nodeFindPath } = Module;
  /**
   * @param {string} request
   * @param {NodeJS.Module | null | undefined} parent
   * @param {boolean} [isMain]
   * @param {{ paths?: unknown, conditions?: Set<string> }} [options]
   */
  Module._resolveFilename = function _resolveFilename(request, parent, isMain, options) {
    const paths = options?.paths;
    const isOurs = typeof request === 'string' && !Module.isBuiltin(request) && (paths === undefined || isListOfStrings(paths));
    const report = isOurs ? ask(request, parent, isMain, paths, options?.conditions) : null;
    if (report?.holdsJsx && !handlesJsx) handleJsx();
    if (report?.mayImport && !linksRequiredModules) linkRequiredModules();
    if (report?.path) return report.path;
    if (!report?.failure) return earlierResolve.call(this, request, parent, isMain, options);
    const { toError, withNotes } = require('../errors.cjs');
    if (report.failure.isFinal) throw toError(report.failure, parent);
    try {
      return earlierResolve.call(this, request, parent, isMain, options);
    } catch (error) {
      throw withNotes(error, report.failure);
    }
  };

  /**
   * @param {string} request
   * @param {NodeJS.Module | null | undefined} parent
   * @param {boolean | undefined} isMain
   * @param {string[] | undefined} paths
   * @param {Set<string> | undefined} conditions
   */
  function ask(request, parent, isMain, paths, conditions) {
    // Our own lazy requires must work whatever the project's settings are, broken ones too.
    if (parent?.filename?.startsWith(LIB) || parent?.filename === REGISTER) return null;
    const starts = paths?.map((path) => process.getBuiltinModule('path').resolve(path));
    const extensions = Object.keys(Module._extensions);
    const hasCompany = !session.isAlone || Module._findPath !== nodeFindPath;
    const isUsual = !isMain && !starts && extensions.length === NODE_EXTENSION_COUNT && !hasCompany;
    const options = isUsual ? undefined : { isMain: Boolean(isMain), hasCompany, start: starts?.[0], extensions, conditions: conditions && [...conditions] };
    return loader.resolveRequire(request, parent?.filename, searchFolders(request, parent, starts), !linksRequiredModules, options);
  }

  COMPILED.forEach(handle);

  return (module, file) => {
    const extension = file.slice(file.lastIndexOf('.'));
    if (extension === '.js' && !handlesJsx) handleJsx();
    return Module._extensions[extension](module, file);
  };
}

const LIB = __dirname.slice(0, -'hooks'.length);
const REGISTER = `${LIB.slice(0, -'lib/'.length)}register.cjs`;

/**
 * @param {unknown} value
 * @returns {value is string[]}
 */
function isListOfStrings(value) {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

/**
 * The folders that Node would search. Programs may have changed `module.paths`.
 * @param {string} request
 * @param {NodeJS.Module | null | undefined} parent
 * @param {string[] | undefined} starts
 * @returns {string[] | undefined}
 */
function searchFolders(request, parent, starts) {
  if (/^\.\.?([\\/]|$)/.test(request)) return starts;
  const folders = starts?.flatMap((start) => Module._resolveLookupPaths(request, { paths: Module._nodeModulePaths(start) })) ?? Module._resolveLookupPaths(request, parent);
  return isListOfStrings(folders) ? folders : [];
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

module.exports = { patchRequire };
