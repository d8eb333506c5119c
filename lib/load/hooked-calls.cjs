'use strict';

// The calls of `load()` that have met an ES module. Their hooks stay for the life of the process, since a function
// that a config exports may import more at any time.

const Module = require('node:module');
const { pathToFileURL } = require('node:url');
const { MessageChannel, receiveMessageOnPort } = require('node:worker_threads');
const { createHooks } = require('./hooks.cjs');
const { CALLS } = require('./marks.cjs');

/** @typedef {{ calls: { files: Set<string> }[], catchUp(): void }} HookedCalls `catchUp` brings `files` up to date. */

/**
 * @param {import('../native.js').Host} host
 * @param {boolean} hasSoundSyncHooks
 * @returns {HookedCalls}
 */
function register(host, hasSoundSyncHooks) {
  /** @type {HookedCalls['calls']} */
  const calls = [];
  if (hasSoundSyncHooks) {
    Module.registerHooks(createHooks(host, (id, file) => calls[id].files.add(file)));
    return { calls, catchUp() {} };
  }
  const { port1, port2: port } = new MessageChannel();
  Module.register(pathToFileURL(`${__dirname}/thread.mjs`), { data: { host, port }, transferList: [port] });
  return {
    calls,
    catchUp() {
      for (let read; (read = receiveMessageOnPort(port1));) calls[read.message.id].files.add(read.message.file);
    },
  };
}

/** @type {typeof register} */
function hookedCalls(host, hasSoundSyncHooks) {
  const key = Symbol.for(CALLS);
  if (!(key in Module)) Object.defineProperty(Module, key, { value: register(host, hasSoundSyncHooks) });
  return Reflect.get(Module, key);
}

module.exports = { hookedCalls };
