// The asynchronous hooks, for releases where the synchronous ones are not sound. Node runs this on a thread of its own.

const require = process.getBuiltinModule('module').createRequire(import.meta.filename);

/** @type {typeof import('../../addon.cjs')} */
const { native, transpile } = require('../../addon.cjs');
/** @type {typeof import('./hooks.cjs')} */
const { createHooks } = require('./hooks.cjs');

// Stack traces are formatted on the program's thread, which only the module itself can reach in time.
const MAP_STACK_TRACES = `\nimport ${JSON.stringify(new URL('../positions/map-stack-traces.mjs', import.meta.url).href)};`;

/** @type {ReturnType<typeof createHooks>} */
let hooks;

/** @param {import('../../native.js').Host} host The program's thread as it described itself. */
export function initialize(host) {
  const loader = new native.Loader(host, transpile);
  hooks = createHooks({
    loader,
    isAlone: loader.situation().isAlone,
    onCompiled(loaded) {
      if (loaded.isMapped && loaded.format === 'module') loaded.source += MAP_STACK_TRACES;
    },
    onLoad() {},
  });
}

/** @type {import('node:module').ResolveHookSync} */
export const resolve = (specifier, context, nextResolve) => hooks.resolve(specifier, context, nextResolve);

/** @type {import('node:module').LoadHookSync} */
export const load = (url, context, nextLoad) => hooks.load(url, context, nextLoad);
