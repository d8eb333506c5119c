'use strict';

// Resolves and compiles for `require`, on every Node release.

/** @type {any} */
const Module = process.getBuiltinModule('module');

const NODE_EXTENSION_COUNT = 3;

/** @typedef {NodeJS.Module & { _compile(code: string, file: string, format?: string): unknown }} CompilingModule */
/** @typedef {(module: CompilingModule, file: string) => unknown} Handler */
/** @typedef {(this: unknown, request: string, parent: NodeJS.Module | null | undefined, isMain?: boolean, options?: { paths?: unknown, conditions?: Set<string> }) => string} ResolveFilename */

/**
 * @param {import('../session.js').Session} session
 * @param {{ earlierResolve: ResolveFilename, nodeFindPath: unknown, hooksRequiredModules: boolean }} before How Node was when we came.
 */
function createPatch(session, { earlierResolve, nodeFindPath, hooksRequiredModules }) {
  const { loader } = session;
  let linksRequiredModules = hooksRequiredModules;
  let handlesJsx = false;

  function linkRequiredModules() {
    linksRequiredModules = true;
    require('../import/in-required-modules.cjs').hookRequiredModules(session);
  }

  /**
   * @param {string} file
   * @param {string} [source]
   */
  function compile(file, source) {
    let loaded;
    try {
      // Other tools may have patched `fs` to serve files that are not on the disk.
      loaded = loader.loadRequire(
        file,
        source ?? (session.isAlone ? undefined : process.getBuiltinModule('fs').readFileSync(file)),
      );
    } catch (error) {
      throw require('../../errors.cjs').withoutExcerpt(error);
    }
    if (!loaded) return null;
    session.onCompiled(loaded);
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
    if (earlier && !file.endsWith('.js'))
      return require('./earlier-handler.cjs').runBehind(earlier, module, file, compile);
    const loaded = compile(file);
    return loaded ? module._compile(loaded.source, file, loaded.format) : earlier?.(module, file);
  }

  // The handler for `.js` would show in every stack trace, so it waits until a file needs it.
  function handleJsx() {
    handlesJsx = true;
    const earlier = Module._extensions['.js'];
    /** @type {Handler} Node also sends it every extension that it does not know. */
    const handler = (module, file) => (file.endsWith('.js') ? load(module, file, earlier) : earlier(module, file));
    Module._extensions['.js'] = handler;
  }

  /** @type {ResolveFilename} */
  function resolveFilename(request, parent, isMain, options) {
    const paths = options?.paths;
    const isOurs =
      typeof request === 'string' && !Module.isBuiltin(request) && (paths === undefined || isListOfStrings(paths));
    const report = isOurs ? ask(request, parent, isMain, paths, options?.conditions) : null;
    if (report?.holdsJsx && !handlesJsx) handleJsx();
    if (report?.mayImport && !linksRequiredModules) linkRequiredModules();
    if (report?.path) return report.path;
    if (!report?.failure) return earlierResolve.call(this, request, parent, isMain, options);
    const { toError, withNotes } = require('../../errors.cjs');
    if (report.failure.isFinal) throw toError(report.failure, parent);
    try {
      return earlierResolve.call(this, request, parent, isMain, options);
    } catch (error) {
      throw withNotes(error, report.failure);
    }
  }

  /**
   * @param {string} request
   * @param {NodeJS.Module | null | undefined} parent
   * @param {boolean | undefined} isMain
   * @param {string[] | undefined} paths
   * @param {Set<string> | undefined} conditions
   */
  function ask(request, parent, isMain, paths, conditions) {
    const starts = paths?.map((path) => process.getBuiltinModule('path').resolve(path));
    const extensions = Object.keys(Module._extensions);
    const hasCompany = !session.isAlone || Module._findPath !== nodeFindPath;
    const isUsual = !isMain && !starts && extensions.length === NODE_EXTENSION_COUNT && !hasCompany;
    const options = isUsual
      ? undefined
      : {
          isMain: Boolean(isMain),
          hasCompany,
          start: starts?.[0],
          extensions,
          conditions: conditions && [...conditions],
        };
    return loader.resolveRequire(
      request,
      parent?.filename,
      searchFolders(request, parent, starts),
      !linksRequiredModules,
      options,
    );
  }

  /** @type {Handler} */
  function runImported(module, file) {
    const extension = file.slice(file.lastIndexOf('.'));
    if (extension === '.js' && !handlesJsx) handleJsx();
    return Module._extensions[extension](module, file);
  }

  return { resolveFilename, load, runImported };
}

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
  const folders =
    starts?.flatMap((start) => Module._resolveLookupPaths(request, { paths: Module._nodeModulePaths(start) })) ??
    Module._resolveLookupPaths(request, parent);
  return isListOfStrings(folders) ? folders : [];
}

module.exports = { createPatch };
