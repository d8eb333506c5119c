'use strict';

// Running a file past `require.extensions` handlers that are not ours.

const Module = require('node:module');
const { native } = require('../../addon.cjs');

/** @typedef {import('./patch.cjs').Handler} Handler */
/** @typedef {import('./patch.cjs').CompilingModule} CompilingModule */
/** @typedef {(file: string, source?: string) => import('../../native.js').Loaded | null} Compile */

/** @param {string | undefined} format */
const isJavaScript = (format) => format === 'module' || format === 'commonjs';

/**
 * Reads the file as Node reads JavaScript: through the `load` hooks, ours among them, and through `fs`, which another
 * tool may have patched to serve files that are not on the disk.
 * @param {Handler} scriptHandler
 * @param {string} file
 * @param {Compile} compile
 */
function readAsNodeDoes(scriptHandler, file, compile) {
  /** @type {{ source: string, format?: string }} */
  let read = { source: '' };
  const reader = Object.assign(new Module(file), {
    filename: file,
    /** @type {CompilingModule['_compile']} */
    _compile: (source, _file, format) => (read = { source, format }),
  });
  try {
    scriptHandler(reader, file);
  } catch (error) {
    // A hook may drop the source of CommonJS, to leave the reading to Node. That is allowed only for `import`, but
    // import-in-the-middle does it for every file that has been imported.
    if (/** @type {NodeJS.ErrnoException} */ (error)?.code !== 'ERR_INVALID_RETURN_PROPERTY_VALUE') throw error;
    return compile(file);
  }
  return isJavaScript(read.format) ? read : compile(file, read.source);
}

/**
 * On a module that was imported, Node keeps the handover as its source, in a private field. Node's handler, which
 * other tools' handlers end in, would run that again without end. An heir of the module lacks only such fields.
 * @param {Handler} handler
 * @param {CompilingModule} module
 * @param {string} file
 * @param {(code: string, format?: string) => { source: string, format?: string }} [finish]
 */
function runThrough(handler, module, file, finish = (source, format) => ({ source, format })) {
  /** @type {CompilingModule} */
  const heir = Object.create(module);
  const passOnChanges = () => {
    for (const key of Object.keys(heir).filter((name) => name !== '_compile')) {
      Reflect.set(module, key, Reflect.get(heir, key));
      Reflect.deleteProperty(heir, key);
    }
  };
  heir._compile = (code, _file, given) => {
    passOnChanges();
    const { source, format } = finish(code, given);
    return module._compile(source, file, format);
  };
  const result = handler(heir, file);
  passOnChanges();
  return result;
}

/**
 * A handler that was there before ours goes first. What it passes on is compiled, unless it is JavaScript by then.
 * @param {Handler} earlier
 * @param {CompilingModule} module
 * @param {string} file
 * @param {Compile} compile
 */
function runBehind(earlier, module, file, compile) {
  return runThrough(earlier, module, file, (source, format) => {
    if (isOnDisk(source, file) || !isCommonJs(source)) return compile(file, source) ?? { source, format };
    return { source, format: format === 'module' ? format : 'commonjs' };
  });
}

/**
 * @param {string} code
 * @param {string} file
 */
function isOnDisk(code, file) {
  try {
    return code.replace(/^\uFEFF/, '') === native.readText(file);
  } catch {
    return false;
  }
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

module.exports = { readAsNodeDoes, runBehind, runThrough };
