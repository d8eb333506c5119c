'use strict';

// The entry for `require`, and what loader.mjs loads. lib/hooks/install.cjs does the work.

const { getBuiltinModule } = process;
if (!getBuiltinModule) throw new Error(`devloader needs Node 20.19, 22.12 or later, and this is ${process.version}.`);

/** @type {any} */
const Module = getBuiltinModule('module');

if (!(Symbol.for('@x/devloader') in Module)) {
  const separator = __filename.charAt(__dirname.length);
  const lib = `${__dirname}${separator}lib`;
  const addonFile = `${lib}${separator}addon.cjs`;
  const addon = require.cache[addonFile] ?? new Module(addonFile);
  if (!addon.loaded) addon.load(addonFile);
  const { readText } = /** @type {typeof import('./lib/addon.cjs')} */ (addon.exports).native;
  const { _compile: compile } = Module.prototype;
  const modules = new Map([[addonFile, addon]]);

  /** @param {string} file */
  function read(file) {
    try {
      return readText(file);
    } catch {
      // Only Electron's own `fs` can read from its archives.
      return getBuiltinModule('fs').readFileSync(file, 'utf8');
    }
  }

  /**
   * The `require` of the hooks' own files. Most are loaded on demand, by when a program may have mocked `fs` or
   * wrapped `require`. So the addon reads them, and they stay out of `require.cache`.
   * @this {{ path: string }}
   * @param {string} id
   */
  function requireOwn(id) {
    if (id.startsWith('node:')) return getBuiltinModule(id);
    let file = this.path;
    for (const name of id.split('/')) {
      if (name !== '.') file = name === '..' ? file.slice(0, file.lastIndexOf(separator)) : file + separator + name;
    }
    if (!modules.has(file)) {
      const own = new Module(file);
      own.require = requireOwn;
      compile.call(own, read(file), file, 'commonjs');
      modules.set(file, own);
    }
    return modules.get(file).exports;
  }

  /** @type {typeof import('./lib/hooks/install.cjs')} */ (
    requireOwn.call({ path: lib }, './hooks/install.cjs')
  ).install(__filename, lib + separator);
}

// The API is loaded when it is first called, which most processes never do.
/** @type {typeof import('./index.js').resolve} */
exports.resolve = (...args) => require('./lib/api.cjs').resolve(...args);
/** @type {typeof import('./index.js').settings} */
exports.settings = (...args) => require('./lib/api.cjs').settings(...args);
/** @type {typeof import('./index.js').compile} */
exports.compile = (...args) => require('./lib/api.cjs').compile(...args);
/** @type {typeof import('./index.js').load} */
exports.load = (...args) => require('./lib/api.cjs').load(...args);
/** @type {typeof import('./index.js').passOn} */
exports.passOn = () => require('./lib/hooks/process/pass-on.cjs').passOn();
