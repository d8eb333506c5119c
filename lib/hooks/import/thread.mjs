// The asynchronous hooks. Node runs this on a thread of its own.

const require = process.getBuiltinModule('module').createRequire(import.meta.filename);

/** @type {typeof import('../../addon.cjs')} */
const { native } = require('../../addon.cjs');
/** @type {typeof import('./hooks.cjs')} */
const { createHooks } = require('./hooks.cjs');
/** @type {typeof import('./start-thread.cjs')} */
const { viewOf } = require('./start-thread.cjs');

/** @type {ReturnType<typeof createHooks>} */
let hooks;

/** @param {import('./start-thread.cjs').ThreadData} data */
export function initialize({ host, isFirst, facts }) {
  const shared = viewOf(facts);
  hooks = createHooks({
    loader: new native.Loader(host),
    isFirst,
    get isAlone() {
      return isFirst && !shared.hasCompany();
    },
    isThreaded: false,
    onCompiled({ isMapped }) {
      if (isMapped) shared.noteMapped();
    },
    onLoad() {},
  });
}

/** @type {import('node:module').ResolveHookSync} */
export const resolve = (specifier, context, nextResolve) => hooks.resolve(specifier, context, nextResolve);

/** @type {import('node:module').LoadHookSync} */
export const load = (url, context, nextLoad) => hooks.load(url, context, nextLoad);
