'use strict';

// For `globalSetup` and reporters, which Jest leaves to Node.
require('../../../register.cjs');

const { sep } = require('node:path');
const { openTool } = require('../tool.cjs');

// Jest turns each slash of a pattern into the platform's separator.
const escape = (/** @type {string} */ path) => path.replaceAll(sep, '/').replace(/[$()*+.?[\]^{|}]/g, '\\$&');
const exceptions = openTool(process.cwd())
  .sourceDependencies()
  .map(({ folder }) => `(?!${escape(folder)}/)`);

/** @type {typeof import('./preset.d.cts')} */
module.exports = {
  resolver: require.resolve('./resolver.cjs'),
  transform: { '\\.[cm]?[jt]sx?$': require.resolve('./transform.cjs') },
  // TypeScript and JSX are compiled wherever they are, and JavaScript only in own code.
  transformIgnorePatterns: [`^${exceptions.join('')}.*/node_modules/.*\\.[cm]?js$`, '\\.pnp\\.[cm]?js$'],
};
