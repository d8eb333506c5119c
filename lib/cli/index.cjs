'use strict';

// Hands the command line to the addon.

const { join } = require('node:path');

/** @param {(native: typeof import('../native.js'), invocation: import('../native.js').Invocation) => number} command */
function run(command) {
  let addon;
  try {
    addon = require('../addon.cjs');
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exit(1);
  }
  const channel = /** @type {{ fd?: number } | undefined} */ (process.channel)?.fd;
  process.exitCode = command(addon.native, {
    host: addon.describeHost(),
    node: process.execPath,
    arguments: process.argv.slice(2),
    channel,
  });
}

function main() {
  run((native, invocation) => native.runCommand(invocation));
}

/**
 * Launchers on users' disks call this, so its arguments never change.
 * @param {string} launcher The launcher's real path.
 * @param {string} packageFolder From the launcher's folder.
 * @param {string} name
 */
function launch(launcher, packageFolder, name) {
  run((native, invocation) => native.launchBin(invocation, join(launcher, '..', packageFolder), name));
}

module.exports = { main, launch };
