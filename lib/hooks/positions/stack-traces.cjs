'use strict';

// Compiled code keeps its lines, but where code was put into a line, the columns after it have moved. This moves them
// back as a trace is formatted. Node's own support would instead read the source map of every installed file as it
// loads, and change their traces too.

const { findSourceMap } = require('node:module');

/** @param {import('../../native.js').Loader} loader */
function mapStackTraces(loader) {
  const format = Error.prepareStackTrace;
  // Another tool's formatter gets V8's own frames, as it expects.
  if (format?.name !== 'ErrorPrepareStackTrace') return;

  /** @param {NodeJS.CallSite} frame */
  function mapFrame(frame) {
    // A later tool that ends in this formatter may hand it frames of its own making.
    if (typeof frame?.getFileName !== 'function' || Object.hasOwn(frame, 'getFileName')) return frame;
    const [script, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
    if (!script || !line || !column || script.startsWith('node:')) return frame;
    const original = loader.originalPosition(script, line, column);
    if (!original || (process.sourceMapsEnabled && findSourceMap(script))) return frame;
    /** @type {Record<string | symbol, () => unknown>} */
    const overrides = {
      getLineNumber: () => original[0],
      getColumnNumber: () => original[1],
      toString: () => String(frame).replace(`${script}:${line}:${column}`, () => `${script}:${original.join(':')}`),
    };
    // Only Node's formatter sees this, and it asks for nothing but methods.
    return new Proxy(
      {},
      { get: (_, name) => (Object.hasOwn(overrides, name) ? overrides[name] : Reflect.get(frame, name)?.bind(frame)) },
    );
  }

  /** @type {NonNullable<typeof format>} */
  function ErrorPrepareStackTrace(error, frames) {
    if (error instanceof ReferenceError) require('./advice.cjs').advise(error, frames[0]?.getFileName?.());
    return Reflect.apply(format, Error, [error, frames.map(mapFrame)]);
  }

  // This fails under `--frozen-intrinsics`, and the columns then stay as they are.
  Reflect.set(Error, 'prepareStackTrace', ErrorPrepareStackTrace);
}

module.exports = { mapStackTraces };
