'use strict';

// Puts the import hooks on Node's hooks thread: where the synchronous ones are not sound, and where another tool has
// hooks there.

const threads = require('node:worker_threads');

/** The places in the memory that both threads share. */
const [HAS_COMPANY, HAS_MAPPED] = [0, 1];

/** @typedef {{ noteCompany(): void, noteMapped(): void, hasMapped(): boolean, hasCompany(): boolean }} Thread */
/** @typedef {{ host: import('../../native.js').Host, isFirst: boolean, facts: Uint8Array }} ThreadData */

/** A `--require` preload runs again in the hooks thread, which is the only one with no port. */
const isHooksThread = () => !threads.isMainThread && !threads.parentPort;

/**
 * Whether another tool has started the thread, or is about to.
 * @param {boolean} hasLoaderFlag
 */
const isInUse = (hasLoaderFlag) =>
  hasLoaderFlag || Boolean(Reflect.get(process, 'moduleLoadList')?.includes('NativeModule internal/modules/esm/hooks'));

/**
 * `register()` is deprecated from Node 26 on, which is no news for someone who did not call it.
 * @param {() => void} work
 */
function quietly(work) {
  if (process.noDeprecation) return work();
  process.noDeprecation = true;
  try {
    work();
  } finally {
    delete process.noDeprecation;
  }
}

/**
 * @param {Uint8Array} facts
 * @returns {Thread}
 */
const viewOf = (facts) => ({
  noteCompany: () => void Atomics.store(facts, HAS_COMPANY, 1),
  hasCompany: () => Atomics.load(facts, HAS_COMPANY) === 1,
  noteMapped: () => void Atomics.store(facts, HAS_MAPPED, 1),
  hasMapped: () => Atomics.load(facts, HAS_MAPPED) === 1,
});

/**
 * @param {import('../session.js').Session} session
 * @param {import('../../native.js').Host} host
 * @param {boolean} hasWorkingFolder
 * @param {typeof import('node:module').register} register As it was before we wrapped it.
 */
function start({ isFirst }, host, hasWorkingFolder, register) {
  if (process.permission?.has('worker') === false) throw require('../../addon-search.cjs').notAllowed(undefined);
  /** @type {ThreadData} */
  const data = { host, isFirst, facts: new Uint8Array(new SharedArrayBuffer(2)) };
  const registerOurs = () => register(require('node:url').pathToFileURL(`${__dirname}/thread.mjs`), { data });
  if (hasWorkingFolder) registerOurs();
  else require('./deleted-folder.cjs').registerFromElsewhere(registerOurs);
  return viewOf(data.facts);
}

module.exports = { isHooksThread, isInUse, quietly, start, viewOf };
