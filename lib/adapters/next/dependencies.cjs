'use strict';

// Turbopack reads every file that a loader depends on, and a missing one is simply watched. But it fails the build on a
// folder, on a path through a file, and on anything outside its root.

const { existsSync, statSync } = require('node:fs');
const { dirname, extname, join, sep } = require('node:path');
const { isInNodeModules, nearestFolder } = require('../tool.cjs');

const LOCK_FILES = ['pnpm-lock.yaml', 'package-lock.json', 'yarn.lock', 'bun.lock', 'bun.lockb'];

/** @type {Map<string, string>} */
const roots = new Map();

/**
 * Unless told, Next takes a folder with a lock file for its root. The nearest is within whichever it takes.
 * @param {string} app
 */
function guessRoot(app) {
  for (let folder = app; !roots.has(app); folder = dirname(folder)) {
    if (LOCK_FILES.some((name) => existsSync(join(folder, name)))) roots.set(app, folder);
    else if (folder === dirname(folder)) roots.set(app, app);
  }
  return /** @type {string} */ (roots.get(app));
}

/** @param {string} path */
const couldAppear = (path) => extname(path) !== '' && !existsSync(path) && statSync(nearestFolder(path)).isDirectory();

/**
 * @param {import('../../native.js').Report} report
 * @param {string} root
 */
function dependenciesOf({ files = [], missing = [] }, root) {
  const isWatched = (/** @type {string} */ path) => path.startsWith(join(root, sep)) && !isInNodeModules(path);
  return [...files.filter(isWatched), ...missing.filter(isWatched).filter(couldAppear)];
}

module.exports = { dependenciesOf, guessRoot };
