'use strict';

// Turbopack runs loaders in several processes. They agree on who warns of a stale build by making a folder for it.

const { createHash, randomUUID } = require('node:crypto');
const { mkdirSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const VARIABLE = '__DEVLOADER_WARNINGS';

function shareAmongWorkers() {
  if (process.env[VARIABLE]) return;
  const folder = join(tmpdir(), `devloader-warnings-${randomUUID()}`);
  process.env[VARIABLE] = folder;
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
}

/** @param {string} subject */
function isFirstToWarn(subject) {
  const shared = process.env[VARIABLE];
  if (!shared) return true;
  try {
    mkdirSync(shared, { recursive: true });
    mkdirSync(join(shared, createHash('sha256').update(subject).digest('hex')));
    return true;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST';
  }
}

module.exports = { shareAmongWorkers, isFirstToWarn };
