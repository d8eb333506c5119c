// The hooks of `load()`, for releases where the synchronous ones are not sound.

/** @type {typeof import('./hooks.cjs')} */
const { createHooks } = process.getBuiltinModule('module').createRequire(import.meta.filename)('./hooks.cjs');

/** @type {ReturnType<typeof createHooks>} */
let hooks;

/** @param {{ host: import('../native.js').Host, port: import('node:worker_threads').MessagePort }} data */
export function initialize({ host, port }) {
  hooks = createHooks(host, (id, file) => port.postMessage({ id, file }));
}

/** @type {import('node:module').ResolveHookSync} */
export const resolve = (specifier, context, nextResolve) => hooks.resolve(specifier, context, nextResolve);

/** @type {import('node:module').LoadHookSync} */
export const load = (url, context, nextLoad) => hooks.load(url, context, nextLoad);
