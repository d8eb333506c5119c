// Required rather than imported: importing CommonJS would start Node's export scanner in every process.
/** @type {typeof import('./index.js')} */
const devloader = process.getBuiltinModule('module').createRequire(import.meta.filename)('./register.cjs');

export const { resolve, settings, compile, passOn } = devloader;
export default devloader;
