'use strict';

// Vite bundles its config file with a resolver of its own, and Astro and React Router start a bare Vite server to read
// theirs. No plugin of the user's has been loaded by then. So under the loader those few importers get a stand-in for
// the module that does the work, which is the same but for one function. The resolve hook calls this.

const { pathToFileURL } = require('node:url');

const VITE = /vite\/dist\/node\//;
const FRAMEWORKS = /\/(astro|@react-router\/dev|@remix-run\/dev)\/dist\//;

/** @type {Record<string, { importer: RegExp, name: string, hasDefault?: boolean }>} */
const STAND_INS = {
  rolldown: { importer: VITE, name: 'rolldown' },
  esbuild: { importer: VITE, name: 'build', hasDefault: true },
  vite: { importer: FRAMEWORKS, name: 'createServer' },
};

/**
 * @template {{ url: string }} Resolved
 * @param {string} specifier
 * @param {string | undefined} parentURL
 * @param {Resolved} resolved
 * @returns {Resolved | { url: string, shortCircuit: true }}
 */
function standIn(specifier, parentURL, resolved) {
  const { importer, name, hasDefault } = STAND_INS[specifier] ?? {};
  if (!parentURL?.startsWith('file:') || !importer?.test(parentURL)) return resolved;
  const real = JSON.stringify(resolved.url);
  const code = [
    `import { ${name} as original } from ${real};`,
    `import wrappers from ${JSON.stringify(pathToFileURL(`${__dirname}/config-loading.cjs`))};`,
    `export * from ${real};`,
    hasDefault ? `export { default } from ${real};` : '',
    `export const ${name} = wrappers.${name}(original);`,
  ];
  return { url: `data:text/javascript,${encodeURIComponent(code.join(''))}`, shortCircuit: true };
}

module.exports = { standIn };
