'use strict';

// Maps stack frames of compiled files as a trace is formatted. Node's own support would instead read the source map
// of every installed file as it loads, and change their traces too.

const { findSourceMap } = require('node:module');

/** @param {import('../../native.js').Loader} loader */
function mapStackTraces(loader) {
  const format = Error.prepareStackTrace;
  // A program that has removed Node's formatter wants V8's own, which cannot be wrapped.
  if (typeof format !== 'function') return;

  /** @param {NodeJS.CallSite} frame */
  function mapFrame(frame) {
    const [script, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
    if (!script || !line || !column || (process.sourceMapsEnabled && findSourceMap(script))) return frame;
    const original = loader.originalPosition(script, line, column);
    if (!original) return frame;
    /** @type {Record<string | symbol, () => unknown>} */
    const overrides = {
      getLineNumber: () => original[0],
      getColumnNumber: () => original[1],
      toString: () => String(frame).replace(`${script}:${line}:${column}`, () => `${script}:${original.join(':')}`),
    };
    return new Proxy(
      {},
      { get: (_, name) => (Object.hasOwn(overrides, name) ? overrides[name] : Reflect.get(frame, name)?.bind(frame)) },
    );
  }

  Error.prepareStackTrace = function prepareStackTrace(error, frames) {
    return format.call(this, error, /** @type {NodeJS.CallSite[]} */ (frames.map(mapFrame)));
  };
}

module.exports = { mapStackTraces };
