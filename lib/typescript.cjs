'use strict';

// Our own copy of TypeScript, for the few files that oxc cannot lower. It is large, so nothing else loads this file.

const ts = require('typescript');

/** @type {import('./native.js').Transpile} */
function transpile(source, fileName, json) {
  const { options: compilerOptions } = ts.convertCompilerOptionsFromJson(json, '/');
  const { outputText, sourceMapText = '' } = ts.transpileModule(source, { fileName, compilerOptions });
  return { code: outputText, map: sourceMapText };
}

module.exports = { transpile };
