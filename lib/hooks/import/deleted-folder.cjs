'use strict';

// `Module.register()` waits for ever on a thread that cannot start without a working directory.

const fs = require('node:fs');

/**
 * Runs `register` from the root folder, and then returns to the deleted one. Where the system has no way back,
 * there are no hooks for `import`, and a program that needs none still runs.
 * @param {() => void} register
 */
function registerFromElsewhere(register) {
  if (!require('node:worker_threads').isMainThread || !fs.existsSync('/proc/self/fd')) return;
  const deleted = fs.openSync('.', 'r');
  process.chdir('/');
  try {
    register();
  } finally {
    process.chdir(`/proc/self/fd/${deleted}`);
    fs.closeSync(deleted);
  }
}

module.exports = { registerFromElsewhere };
