'use strict';

// Hands a late registration on to child processes and worker threads.

const threads = require('node:worker_threads');
const Module = require('node:module');
const { native, describeHost } = require('../../addon.cjs');

const PASSES_ON = Symbol.for('@x/devloader passes on');

function passOn() {
  const loader = new native.Loader(describeHost());
  process.env.NODE_OPTIONS = loader.nodeOptionsWithLoader(process.env.NODE_OPTIONS);
  if (PASSES_ON in threads.Worker) return;
  // A worker reads NODE_OPTIONS again only when it is given an `env`.
  threads.Worker = class Worker extends threads.Worker {
    static [PASSES_ON] = true;

    /** @param {ConstructorParameters<typeof threads.Worker>} args */
    constructor(...[file, options]) {
      super(file, { ...options, env: options?.env ?? process.env });
    }
  };
  Module.syncBuiltinESMExports();
}

module.exports = { passOn };
