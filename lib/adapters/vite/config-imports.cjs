'use strict';

// With no loader in the process, Vite has run the builds of the packages that its config imports before any plugin
// exists. All that is left to do is to say when one was out of date.

const { readFileSync } = require('node:fs');
const Module = require('node:module');
const { resolve: absolute } = require('node:path');
const { isOrdinary, isRelative, openBundler } = require('../tool.cjs');

/** A framework resolves one config several times. */
const checked = new Set();

/** @param {{ configFile?: string, configFileDependencies?: string[], root: string, logger: { warn(message: string): void } }} config */
function warnOfStaleConfigImports({ configFile, configFileDependencies = [], root, logger }) {
  if (!configFile || checked.has(configFile) || Symbol.for('@x/devloader') in Module) return;
  checked.add(configFile);
  const tool = openBundler(absolute(root), { mode: 'production' });
  const files = new Set([configFile, ...configFileDependencies].map((file) => absolute(file)));
  for (const from of [...files].filter((file) => /\.[cm]?[jt]s$/.test(file))) {
    const found = tool.specifiers(from, readFileSync(from, 'utf8'));
    for (const { specifier, isRequire } of found.filter(
      (it) => isOrdinary(it.specifier) && !isRelative(it.specifier),
    )) {
      tool.resolve({ specifier, from, isRequire });
      if (tool.takeStaleBuilds().length === 0) continue;
      logger.warn(
        `devloader: ${from} imports the build of ${specifier}, which is older than its source. ` +
          'Build it again, or start this command with "devloader exec --" to run its source.',
      );
    }
  }
}

module.exports = { warnOfStaleConfigImports };
