const Module = /** @type {any} */ (process.getBuiltinModule('module'));

// Loaded directly: `import` would start Node's scan for CommonJS exports in every process, and `require` a search.
const file = `${import.meta.filename.slice(0, -'loader.mjs'.length)}register.cjs`;
const register = new Module(file);
register.load(file);

/** @type {typeof import('./index.js')} */
const devloader = register.exports;

export const { resolve, settings, compile, load, passOn } = devloader;
export default devloader;
