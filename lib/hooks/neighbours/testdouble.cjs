'use strict';

// testdouble knows a replaced ES module by its path as the test wrote it, with no resolution. So where that is
// `./stock.js`, an import has to end there too, and not at `stock.ts`.

const STATE = Symbol.for('__quibbleLoaderState');
const COMPILED_EXTENSION = /\.([cm]?)(?:ts|[jt]sx)$/;

/**
 * @param {string} url Of the file that an import means.
 * @param {import('node:module').ResolveHookContext & { __quibbleSuppressed?: boolean }} context
 * @param {Parameters<import('node:module').ResolveHookSync>[2]} nextResolve
 * @returns {import('node:module').ResolveFnOutput | undefined}
 */
function replaced(url, context, nextResolve) {
  /** @type {Map<string, unknown> | undefined} */
  const modules = Reflect.get(globalThis, STATE)?.quibbledModules;
  // It imports the real module by itself, to make a double of the same shape.
  if (!modules?.size || modules.has(url) || context.parentURL?.includes('/quibble/lib/')) return undefined;
  const spellings = [url.replace(COMPILED_EXTENSION, '.$1js'), url.replace(COMPILED_EXTENSION, '')];
  const written = spellings.find((spelling) => modules.has(spelling));
  if (!written) return undefined;
  const isInFront = context.__quibbleSuppressed;
  return isInFront ? { url: written, shortCircuit: true } : nextResolve(written, context);
}

module.exports = { replaced };
