'use strict';

// Turns the resolver's failures into the errors that Node would throw.

const { pathToFileURL } = require('node:url');

/** @typedef {import('./native.js').Failure} Failure */

const TYPE_ERRORS = new Set(['ERR_INVALID_MODULE_SPECIFIER', 'ERR_PACKAGE_IMPORT_NOT_DEFINED']);

/**
 * @param {Failure} failure
 * @param {NodeJS.Module | null} [parent] The module that called `require`.
 * @returns {Error}
 */
function toError({ code, message, notes, missing }, parent) {
  /** @type {Error & { code: string, url?: string, requireStack?: string[] }} */
  const error = Object.assign(new (TYPE_ERRORS.has(code) ? TypeError : Error)(message + notes), { code });
  // `import.meta.resolve` returns this for a file that is missing.
  if (missing && code.startsWith('ERR_')) error.url = pathToFileURL(missing).href;
  if (code === 'MODULE_NOT_FOUND') {
    const requireStack = new Set();
    for (let module = parent; module && !requireStack.has(module.filename); module = module.parent)
      requireStack.add(module.filename);
    error.requireStack = [...requireStack].filter(Boolean);
  }
  return error;
}

/**
 * Adds what we know to an error of Node's own, which otherwise stays as it is.
 * @param {any} error
 * @param {Failure} failure
 */
function withNotes(error, { notes }) {
  if (!notes || typeof error?.message !== 'string' || error.message.includes(notes)) return error;
  const { message, stack } = error;
  error.message = message + notes;
  if (typeof stack === 'string') error.stack = stack.replace(message, () => error.message);
  return error;
}

/**
 * @template T
 * @param {Failure} failure
 * @param {() => T} askNode
 */
function explained(failure, askNode) {
  try {
    return askNode();
  } catch (error) {
    throw withoutExcerpt(withNotes(error, failure));
  }
}

/**
 * Above an uncaught error Node prints the line that threw it. This keeps it from doing so.
 * @template T
 * @param {T} error
 * @returns {T}
 */
function withoutExcerpt(error) {
  if (!(error instanceof Error)) return error;
  const { stack } = error;
  try {
    // An error that has left a script this way is marked as carrying its own excerpt, and Node adds no other.
    require('node:vm').runInNewContext('throw error', { error }, { displayErrors: true });
  } catch {
    Reflect.set(error, 'stack', stack);
  }
  return error;
}

module.exports = { toError, withNotes, explained, withoutExcerpt };
