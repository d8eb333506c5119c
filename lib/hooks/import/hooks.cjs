'use strict';

// The `resolve` and `load` hooks, synchronous or not. This is the path of nearly every import; chain.cjs has the rest.

/** @typedef {import('node:module').ResolveHookSync} ResolveHook */
/** @typedef {import('node:module').LoadHookSync} LoadHook */

/** The `type` under which json.cjs serves a JSON file that was imported with none. */
const JSON_WITH_NAMES = 'json with names';

/**
 * @param {import('../session.js').Session} session
 * @returns {{ resolve: ResolveHook, load: LoadHook }}
 */
function createHooks(session) {
  const { loader } = session;
  /** @type {ReturnType<typeof import('./chain.cjs').createChain> | undefined} */
  let loadedChain;
  const chain = () => (loadedChain ??= require('./chain.cjs').createChain(session, compile, JSON_WITH_NAMES));

  /** @type {ResolveHook} */
  function resolve(specifier, context, nextResolve) {
    // `require` has no attributes. It is resolved by the require patch, which also sees `require.resolve`'s `paths`.
    if (context.importAttributes === undefined || session.isThreaded || specifier.startsWith('node:'))
      return nextResolve(specifier, context);
    const isForVite = specifier === 'vite' || specifier === 'rolldown' || specifier === 'esbuild';
    if (!session.isAlone) return chain().resolveAmongOthers(specifier, context, nextResolve, isForVite);
    const report = loader.resolveImport(specifier, context.parentURL);
    if (report?.url && report.format !== 'json' && !isForVite) return /** @type {{ url: string }} */ (report);
    if (!report && !isForVite && !specifier.endsWith('.json')) return nextResolve(specifier, context);
    return chain().resolveAlone(report, specifier, context, nextResolve, isForVite);
  }

  /** @type {import('./chain.cjs').Compile} */
  function compile(url, isRequire, source) {
    try {
      const loaded = isRequire ? loader.loadRequire(url, source) : loader.loadImport(url, source);
      if (loaded) session.onCompiled(loaded);
      return loaded;
    } catch (error) {
      // The message shows the faulty source, and this line of ours would only distract from it.
      throw require('../../errors.cjs').withoutExcerpt(error);
    }
  }

  /** @type {LoadHook} */
  function load(url, context, nextLoad) {
    const attributes = context.importAttributes;
    const isRequire = attributes === undefined;
    if (!url.startsWith('file:') || (session.isThreaded && !isRequire)) return nextLoad(url, context);
    if (attributes?.type)
      return attributes.type === JSON_WITH_NAMES ? require('./json.cjs').withNames(url) : nextLoad(url, context);
    session.onLoad();
    // Required JavaScript that holds JSX has been taken by the require patch before it could get here.
    if (isRequire && url.endsWith('js')) return nextLoad(url, context);
    if (session.isAlone) return compile(url, isRequire) ?? nextLoad(url, context);
    return chain().loadAmongOthers(url, context, nextLoad);
  }

  return { resolve, load };
}

module.exports = { createHooks };
