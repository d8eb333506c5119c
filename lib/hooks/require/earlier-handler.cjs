'use strict';

// Another tool had a `require.extensions` handler for this extension before we came.

/**
 * That handler goes first. What it passes on is compiled, unless it has turned the file into CommonJS by itself.
 * @param {import('./patch.cjs').Handler} earlier
 * @param {import('./patch.cjs').CompilingModule} module
 * @param {string} file
 * @param {(file: string, source: string) => import('../../native.js').Loaded | null} compile
 */
function runBehind(earlier, module, file, compile) {
  const run = module._compile;
  module._compile = (code) => {
    module._compile = run;
    const isUntouched = code === require('node:fs').readFileSync(file, 'utf8');
    const loaded = isUntouched || !isCommonJs(code) ? compile(file, code) : null;
    return module._compile(loaded?.source ?? code, file, loaded?.format ?? 'commonjs');
  };
  return earlier(module, file);
}

/** @param {string} code */
function isCommonJs(code) {
  try {
    require('node:vm').compileFunction(code);
    return true;
  } catch {
    return false;
  }
}

module.exports = { runBehind };
