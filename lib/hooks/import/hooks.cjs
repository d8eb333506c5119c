'use strict';

// The `resolve` and `load` hooks. The next hook may answer at once or with a promise, so both kinds of hook use these.

/** @typedef {import('node:module').ResolveHookSync} ResolveHook */
/** @typedef {import('node:module').LoadHookSync} LoadHook */

/**
 * Runs `step` and hands on its outcome, now or when its promise settles.
 * @template T
 * @param {() => T} step
 * @param {(value: T) => T} onValue
 * @param {(error: any) => T} onError
 * @returns {T}
 */
function after(step, onValue, onError) {
  let value;
  try {
    value = step();
  } catch (error) {
    return onError(error);
  }
  return value instanceof Promise ? /** @type {T} */ (value.then(onValue, onError)) : onValue(value);
}

/** @param {import('../../native.js').ImportReport} report */
function urlOf({ path = '', suffix = '' }) {
  const url = process.getBuiltinModule('url').pathToFileURL(path);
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
 * @param {import('../session.js').Session} session
 * @returns {{ resolve: ResolveHook, load: LoadHook }}
 */
function createHooks(session) {
  const { loader } = session;

  /** @type {ResolveHook} */
  function resolve(specifier, context, nextResolve) {
    // `require` has no attributes. It is resolved by the require patch, which also sees `require.resolve`'s `paths`.
    if (context.importAttributes === undefined || specifier.startsWith('node:')) return nextResolve(specifier, context);
    const report = loader.resolveImport(specifier, context.parentURL, session.isAlone ? undefined : context.conditions);
    if (!report) return nextResolve(specifier, context);
    const { failure } = report;
    if (!failure) {
      report.url ??= urlOf(report);
      return session.isAlone ? /** @type {{ url: string }} */ (report) : nextResolve(report.url, context);
    }
    const { toError, withNotes } = require('../../errors.cjs');
    if (failure.isFinal) throw toError(failure);
    return after(
      () => nextResolve(specifier, context),
      (resolved) => resolved,
      (error) => {
        throw withNotes(error, failure);
      },
    );
  }

  /**
   * @param {string} url
   * @param {boolean} isRequire
   * @param {string | Uint8Array} [source]
   */
  function compile(url, isRequire, source) {
    try {
      const loaded = isRequire
        ? loader.loadRequire(process.getBuiltinModule('url').fileURLToPath(url), source)
        : loader.loadImport(url, source);
      if (loaded) session.onCompiled(loaded);
      return loaded;
    } catch (error) {
      // The message shows the faulty source, and this line of ours would only distract from it.
      throw require('../../errors.cjs').withoutExcerpt(error);
    }
  }

  /** @type {LoadHook} */
  function load(url, context, nextLoad) {
    if (!url.startsWith('file:') || context.importAttributes?.type) return nextLoad(url, context);
    session.onLoad();
    const isRequire = context.importAttributes === undefined;
    // Required JavaScript that holds JSX has been taken by the require patch before it could get here.
    if (isRequire && url.endsWith('js')) return nextLoad(url, context);
    if (session.isAlone) return compile(url, isRequire) ?? nextLoad(url, context);
    if (!loader.mayCompile(url)) return nextLoad(url, context);
    // With this format Node just reads the file. A hook that answers with another has compiled the file itself.
    return after(
      () => nextLoad(url, { ...context, format: 'module' }),
      (read) => (read.format === 'module' && compile(url, isRequire, textOrBytes(read.source))) || read,
      (error) => {
        // We can read from Yarn's archives and virtual folders, where Node may not.
        const loaded = ['ENOENT', 'ENOTDIR'].includes(error?.code) && compile(url, isRequire);
        if (loaded) return loaded;
        throw error;
      },
    );
  }

  return { resolve, load };
}

module.exports = { createHooks };
