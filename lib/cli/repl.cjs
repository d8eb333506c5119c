'use strict';

// A preload that lets Node's own REPL take TypeScript, so that history, completion and previews stay as they are.

/** @type {any} */
const Module = require('node:module');

/**
 * @param {string} input
 * @returns {string | undefined} Nothing if more lines may complete it.
 */
function toJavaScript(input) {
  const { languageOf } = require('../addon.cjs').native;
  /** @type {import('../native.js').Loader} */
  const loader = Module[Symbol.for('@x/devloader')].loader;
  const file = require('node:path').resolve('[repl].ts');
  /** @param {string} code */
  const compile = (code) => `${loader.compile({ file, code, consumer: 'script' }).code}\n`;
  // As in Node, what can be an object is not a block.
  if (/^\s*\{/.test(input) && !/;\s*$/.test(input)) {
    if (languageOf(`(${input}`) === 'unfinished' && languageOf(`(${input})`) === 'unfinished') return undefined;
    if (languageOf(`(${input})`) === 'javascript') return input;
    try {
      return compile(`(${input})`);
    } catch {
      if (languageOf(`(${input}`) === 'unfinished') return undefined;
    }
  }
  const language = languageOf(input);
  return language === 'unfinished' ? undefined : language === 'javascript' ? input : compile(input);
}

function patchRepl() {
  const repl = require('node:repl');
  const { start } = repl;
  // Only the REPL that Node is about to start. One that the program starts is its own.
  repl.start = (...args) => {
    repl.start = start;
    const server = start(...args);
    const evaluate = server.eval;
    /** @type {import('node:repl').REPLEval} */
    function evaluateTypeScript(input, context, name, done) {
      let code;
      try {
        code = toJavaScript(input);
      } catch (error) {
        return done(withoutFrames(/** @type {Error} */ (error)), undefined);
      }
      if (code !== undefined) return evaluate.call(server, code, context, name, done);
      done(new repl.Recoverable(withoutFrames(new SyntaxError('Unexpected end of input'))), undefined);
    }
    return Object.assign(server, { eval: evaluateTypeScript });
  };
}

/** @param {Error} error */
function withoutFrames({ name, message }) {
  const error = name === 'SyntaxError' ? new SyntaxError(message) : new Error(message);
  return Object.assign(error, { stack: `${name}: ${message}` });
}

if (require('node:worker_threads').isMainThread) {
  // A child that is forked from the REPL copies these.
  const position = process.execArgv.indexOf(__filename);
  if (position > 0) process.execArgv.splice(position - 1, 2);
  patchRepl();
}
