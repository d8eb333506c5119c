'use strict';

// Imports that involve the rest of Node's chain of hooks: failures, which Node words, and all that other tools see.
//
// All hooks of a chain share one `context` object. So we can read what those behind us added to it, and we have to
// take back what we add.

const { after } = require('./after.cjs');
const tracer = require('../neighbours/import-in-the-middle.cjs');
const testdouble = require('../neighbours/testdouble.cjs');

/** @typedef {import('../../native.js').ImportReport} Report */
/** @typedef {import('../../native.js').Loaded} Loaded */
/** @typedef {import('node:module').ResolveFnOutput} Resolved */
/** @typedef {import('node:module').ResolveHookContext} Context */
/** @typedef {Parameters<import('node:module').ResolveHookSync>[2]} NextResolve */
/** @typedef {Parameters<import('node:module').LoadHookSync>[2]} NextLoad */
/** @typedef {(url: string, isRequire: boolean, source?: string | Uint8Array) => Loaded | null} Compile */

const NAMES_A_PLACE = /^(\.\.?(\/|$)|\/|[a-z][\w+.-]*:)/i;
const COMPILED = /^file:[^?#]*\.([cm]?ts|[jt]sx)([?#]|$)/;
const JSON_FILE = /^file:[^?#]*\.json([?#]|$)/;

/** `load()` compiles the modules that it marks. */
const OF_LOAD = /[?&]devloader-load=/;

/** @param {Report} report */
function urlOf({ url: known, path = '', suffix = '' }) {
  if (known) return known;
  const url = require('node:url').pathToFileURL(path);
  if (suffix) ({ search: url.search, hash: url.hash } = new URL(suffix, url));
  return url.href;
}

/** @param {import('node:module').ModuleSource | undefined} source */
function textOrBytes(source) {
  if (typeof source === 'string' || !source) return source ?? undefined;
  return ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
}

/**
 * @param {import('../../native.js').Failure} failure
 * @param {() => Resolved} askOthers
 */
function unlessOthersFindIt(failure, askOthers) {
  const { toError, withNotes } = require('../../errors.cjs');
  if (failure.isFinal) throw toError(failure);
  if (!failure.notes) return askOthers();
  return after(
    askOthers,
    (resolved) => resolved,
    (error) => {
      throw withNotes(error, failure);
    },
  );
}

/**
 * Asks the hooks behind us for `url`. Node's own, at the end, takes `format` and `source` as they are given.
 * @param {string} url
 * @param {import('node:module').LoadHookContext & { source?: unknown }} context
 * @param {NextLoad} nextLoad
 * @param {{ format: string, source?: string }} given
 */
function loadAs(url, context, nextLoad, { format, source }) {
  const earlier = { format: context.format, source: context.source };
  return after(
    () => nextLoad(url, Object.assign(context, { format, source: source ?? earlier.source })),
    (read) => (Object.assign(context, earlier), read),
    (error) => {
      Object.assign(context, earlier);
      throw error;
    },
  );
}

/**
 * @param {import('../session.js').Session} session
 * @param {Compile} compile
 * @param {string} jsonWithNames
 */
function createChain({ loader, isFirst }, compile, jsonWithNames) {
  const traces = tracer.createWatch(loader);

  /**
   * @param {() => Resolved} find
   * @param {string} specifier
   * @param {Context} context
   * @param {boolean} isForVite
   */
  function finish(find, specifier, { parentURL = '', importAttributes }, isForVite) {
    /** @param {Resolved} resolved */
    function onFound(resolved) {
      if (isForVite) return require('../../adapters/vite/stand-ins.cjs').standIn(specifier, parentURL, resolved);
      const type = importAttributes?.type ?? resolved.importAttributes?.type;
      if (type || !JSON_FILE.test(resolved.url) || !COMPILED.test(parentURL)) return resolved;
      return { url: resolved.url, format: 'json', importAttributes: { type: jsonWithNames }, shortCircuit: true };
    }
    if (specifier !== 'ts-node') return after(find, onFound);
    return after(find, onFound, (error) => {
      const standIn = require('../../adapters/jest/stand-in.cjs').standInForTsNode(parentURL);
      if (standIn) return standIn;
      throw error;
    });
  }

  /** @type {(report: Report | null, specifier: string, context: Context, next: NextResolve, isForVite: boolean) => Resolved} */
  function resolveAlone(report, specifier, context, nextResolve, isForVite) {
    const askNode = () => nextResolve(specifier, context);
    const find = () => {
      if (!report) return askNode();
      return report.failure ? unlessOthersFindIt(report.failure, askNode) : { ...report, url: urlOf(report) };
    };
    return finish(find, specifier, context, isForVite);
  }

  /** @type {(specifier: string, context: Context, next: NextResolve, isForVite: boolean) => Resolved} */
  function resolveAmongOthers(specifier, context, nextResolve, isForVite) {
    const { parentURL } = context;
    traces.noteImporter(parentURL);

    /** @param {() => Resolved} asWritten What the hooks behind us make of the specifier. */
    function decide(asWritten) {
      const report = loader.resolveImport(specifier, parentURL, context.conditions);
      if (!report) return asWritten();
      if (report.failure) return unlessOthersFindIt(report.failure, asWritten);
      const url = urlOf(report);
      return testdouble.replaced(url, context, nextResolve) ?? nextResolve(url, context);
    }

    function find() {
      if (isFirst || NAMES_A_PLACE.test(specifier)) return decide(() => nextResolve(specifier, context));
      // A hook behind us may add conditions, or serve the name by itself, so it is asked before we decide.
      return after(
        () => nextResolve(specifier, context),
        (resolved) => (resolved.url.startsWith('file:') ? decide(() => resolved) : resolved),
        (error) =>
          decide(() => {
            throw error;
          }),
      );
    }

    const findReadable = () => after(find, (resolved) => traces.unwrapUnreadable(resolved, specifier, context));
    const answer = () => finish(isFirst ? find : findReadable, specifier, context, isForVite);
    return parentURL ? answer() : after(answer, (entry) => (traces.noteEntry(entry.url), entry));
  }

  /** @type {import('node:module').LoadHookSync} */
  function loadAmongOthers(url, context, nextLoad) {
    if (OF_LOAD.test(url) || !loader.mayCompile(url)) return nextLoad(url, context);
    const isRequire = context.importAttributes === undefined;
    if (isRequire) return compileWhatOthersRead(url, context, nextLoad, true);
    let loaded;
    try {
      loaded = compile(url, false);
    } catch (error) {
      if (isFirst) throw error;
      // A hook behind us may have a file that is not on the disk, or a syntax of its own.
      return compileWhatOthersRead(url, context, nextLoad, false);
    }
    if (!loaded) return nextLoad(url, context);
    // Node's own hook gives this too, and tsx takes CommonJS without it for an ES module.
    Object.assign(loaded, { responseURL: url });
    return isFirst ? traces.keepNames(url, loaded) : offerCompiled(url, context, nextLoad, loaded);
  }

  /**
   * The hooks behind us get JavaScript, as they would from a build.
   * @type {(url: string, context: import('node:module').LoadHookContext, next: NextLoad, loaded: Loaded) => import('node:module').LoadFnOutput}
   */
  function offerCompiled(url, context, nextLoad, loaded) {
    return after(
      () => loadAs(url, context, nextLoad, loaded),
      (read) => {
        if (read.source === loaded.source || (read.format === 'commonjs' && !read.source))
          return traces.keepNames(url, loaded);
        // It may have answered with TypeScript of its own.
        const isRewritten = read.format === 'module' && loaded.format === 'module' && !tracer.isWrapper(url);
        return (isRewritten && compile(url, false, textOrBytes(read.source))) || read;
      },
    );
  }

  /** @type {(url: string, context: import('node:module').LoadHookContext, next: NextLoad, isRequire: boolean) => import('node:module').LoadFnOutput} */
  function compileWhatOthersRead(url, context, nextLoad, isRequire) {
    // With this format Node just reads the file. A hook that answers with another has compiled the file itself.
    return after(
      () => loadAs(url, context, nextLoad, { format: 'module' }),
      (read) => (read.format === 'module' && compile(url, isRequire, textOrBytes(read.source))) || read,
      (error) => {
        // We can read from Yarn's archives and virtual folders, where Node may not.
        const loaded = ['ENOENT', 'ENOTDIR'].includes(error?.code) && compile(url, isRequire);
        if (loaded) return loaded;
        throw error;
      },
    );
  }

  return { resolveAlone, resolveAmongOthers, loadAmongOthers };
}

module.exports = { createChain, urlOf };
