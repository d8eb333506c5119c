// Imported by modules that the hooks thread compiled and whose positions moved.
/** @type {any} */ (process.getBuiltinModule('module'))[Symbol.for('@x/devloader')].mapStackTraces();
