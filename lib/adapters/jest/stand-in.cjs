'use strict';

// For a `jest.config.ts`, Jest 29, and Jest 30 on a Node that strips no types, insist on ts-node before they `require`
// the file. Under the loader that `require` works as it is, so a ts-node that does nothing serves where none is installed.

const CODE = 'export const register = () => ({ enabled() {} });';

/**
 * The resolve hook calls this when it cannot find `ts-node`.
 * @param {string | undefined} parentURL
 * @returns {{ url: string, shortCircuit: true } | undefined}
 */
function standInForTsNode(parentURL) {
  if (!parentURL?.includes('/jest-config/build/')) return undefined;
  return { url: `data:text/javascript,${encodeURIComponent(CODE)}`, shortCircuit: true };
}

module.exports = { standInForTsNode };
