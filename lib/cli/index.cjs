'use strict';

// Hands the command line to the addon, and runs the program in this process where the addon says that it can.

/** @typedef {import('../native.js').Invocation} Invocation */

/** @param {(native: typeof import('../native.js'), invocation: Invocation) => import('../native.js').Outcome} command */
function run(command) {
  let addon;
  try {
    addon = require('../addon.cjs');
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exit(1);
  }
  const channel = process.channel && require('./channel.cjs').describeChannel();
  const outcome = command(addon.native, {
    host: addon.describeHost(),
    node: process.execPath,
    arguments: process.argv.slice(2),
    channel,
    stripsTypes: Boolean(process.features.typescript),
    nodeOptionsIn: (text) => require('node:util').parseEnv(text).NODE_OPTIONS,
  });
  if (outcome.runHere) runHere(outcome.runHere);
  else if (outcome.relay) require('./channel.cjs').relay(outcome.relay);
  else process.exitCode = outcome.status;
}

/**
 * Makes this process look as if Node had been started for the program, with the loader in `NODE_OPTIONS`.
 * @param {import('../native.js').Launch} launch
 */
function runHere({ arguments: [entry, ...args], variables }) {
  Object.assign(process.env, variables);
  process.argv.splice(1, Infinity, require('node:path').resolve(entry), ...args);
  delete require.cache[__filename];
  if (process.mainModule) delete require.cache[process.mainModule.filename];
  // Node sets it again only for CommonJS.
  delete process.mainModule;
  require('../../register.cjs');
  preloadInWorkers(variables.NODE_OPTIONS);
  // Our frames would take up the program's stack traces.
  process.nextTick(require('node:module').runMain);
}

/**
 * A worker copies the options that the process started with, and reads `NODE_OPTIONS` only if it has `execArgv` or an
 * `env` of its own.
 * @param {string} nodeOptions
 */
function preloadInWorkers(nodeOptions) {
  const threads = require('node:worker_threads');
  const Worker = new Proxy(threads.Worker, {
    construct(Original, [file, options, ...rest], subclass) {
      const inherits = options?.env === undefined || options.env === threads.SHARE_ENV;
      if (inherits && !options?.execArgv) {
        // If the program has changed the variable, the loader is named outright. Its flag comes last.
        const execArgv = process.env.NODE_OPTIONS?.includes(nodeOptions) ? [] : nodeOptions.split(' ').slice(-1);
        options = { __proto__: options ?? null, execArgv };
      }
      return Reflect.construct(Original, [file, options, ...rest], subclass);
    },
  });
  Worker.prototype.constructor = Worker;
  Object.assign(threads, { Worker });
  require('node:module').syncBuiltinESMExports();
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
  const folder = require('node:path').join(launcher, '..', packageFolder);
  run((native, invocation) => native.launchBin(invocation, folder, name));
}

module.exports = { main, launch };
