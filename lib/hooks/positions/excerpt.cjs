'use strict';

// Above an uncaught error Node prints a line of the code that ran. For a compiled file we print the source's line.

const { isMainThread } = require('node:worker_threads');
const { withoutExcerpt } = require('../../errors.cjs');

const TOP_FRAME = /\n {4}at (?:async )?(?:[^\n]*? \()?((?:file:|[A-Za-z]:\\|[\\/])[^\n]*):(\d+):(\d+)\)?$/my;

/**
 * @param {unknown} error
 * @param {import('../../native.js').Loader} loader
 */
function showSourceOf(error, loader) {
  const isHandled = process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (isHandled || !isMainThread || process.sourceMapsEnabled || !(error instanceof Error)) return;
  // Other monitors have seen the error as it is by then, and Node has not yet printed it.
  process.once('exit', () => {
    const { stack } = error;
    if (typeof stack !== 'string') return;
    TOP_FRAME.lastIndex = stack.indexOf('\n    at ');
    const frame = TOP_FRAME.exec(stack);
    const excerpt = frame && loader.excerpt(frame[1], Number(frame[2]), Number(frame[3]));
    if (!excerpt || stack.startsWith(`${frame[1]}:`)) return;
    Reflect.set(withoutExcerpt(error), 'stack', `${excerpt}\n${stack}`);
  });
}

module.exports = { showSourceOf };
