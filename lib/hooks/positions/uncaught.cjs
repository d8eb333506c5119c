'use strict';

// What Node prints for an error that ends the program.

const { isMainThread } = require('node:worker_threads');
const { withoutExcerpt } = require('../../errors.cjs');

const TOP_FRAME = /\n {4}at (?:async )?(?:[^\n]*? \()?((?:file:|[A-Za-z]:\\|[\\/])[^\n]*):(\d+):(\d+)\)?$/my;

/**
 * @param {unknown} error
 * @param {import('../../native.js').Loader} loader
 * @param {string | undefined} script The entry point, as Node was given it.
 */
function onUncaught(error, loader, script) {
  const isHandled = process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (isHandled || !isMainThread || !(error instanceof Error)) return;
  if (script && isMissingEntry(error, script) && loader.situation().namesCompiledScript) {
    process.stderr.write(
      `devloader: Cannot find module '${script}', the file to run (${Reflect.get(error, 'code')}).\n`,
    );
    process.exit(1);
  }
  // Other monitors have seen the error as it is by then, and Node has not yet printed it.
  process.once('exit', () => showSource(error, loader));
}

/**
 * @param {Error & { code?: string, requireStack?: string[] }} error
 * @param {string} script
 */
function isMissingEntry({ code, message, requireStack }, script) {
  const isEntry = code === 'ERR_MODULE_NOT_FOUND' || (code === 'MODULE_NOT_FOUND' && requireStack?.length === 0);
  return isEntry && message.startsWith(`Cannot find module '${script}'`);
}

/**
 * Above the error Node prints a line of the code that ran. For a compiled file we print the source's line.
 * @param {Error} error
 * @param {import('../../native.js').Loader} loader
 */
function showSource(error, loader) {
  if (typeof error.stack !== 'string') return;
  TOP_FRAME.lastIndex = error.stack.indexOf('\n    at ');
  const [, script, line, column] = TOP_FRAME.exec(error.stack) ?? [];
  if (!script) return;
  if (error instanceof ReferenceError) require('./advice.cjs').advise(error, script, error.stack);
  const { stack } = error;
  const excerpt = !process.sourceMapsEnabled && loader.excerpt(script, Number(line), Number(column));
  if (excerpt && !stack.startsWith(`${script}:`)) Reflect.set(withoutExcerpt(error), 'stack', `${excerpt}\n${stack}`);
}

module.exports = { onUncaught };
