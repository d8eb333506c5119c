'use strict';

// CommonJS's names are left out of TypeScript ES modules on purpose. Code may test for them or define them, so only
// the error at run time can say what to write.

const COMPILED_MODULE = /^file:[^?#]*\.(m?ts|[jt]sx)([?#]|$)/;

/** @type {Record<string, string>} */
const ADVICE = {
  require:
    "Use `import`, or write `import { createRequire } from 'node:module'` and `const require = createRequire(import.meta.url)`.",
  __dirname: 'Write `import.meta.dirname`.',
  __filename: 'Write `import.meta.filename`.',
  module: 'Use `export`. For `require.main === module`, write `process.argv[1] === import.meta.filename`.',
  exports: 'Use `export`.',
};

/**
 * Adds to the message of an error about one of those names, and to its stack trace if that is given.
 * @param {Error} error
 * @param {string | null | undefined} script Where it was thrown.
 * @param {string} [stack]
 */
function advise(error, script, stack) {
  const { message } = error;
  const name = /^(\w+) is not defined(?:$| in ES module scope)/.exec(message)?.[1];
  if (!name || !Object.hasOwn(ADVICE, name) || !COMPILED_MODULE.test(script ?? '') || message.includes(ADVICE[name]))
    return;
  const advised = `${name} is not defined in ES module scope. ${ADVICE[name]} To make the file CommonJS, name it .cts.`;
  Reflect.set(error, 'message', advised);
  if (stack) Reflect.set(error, 'stack', stack.replace(/^(ReferenceError: )[^]*?(?=\n {4}at )/m, `$1${advised}`));
}

module.exports = { advise };
