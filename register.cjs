'use strict';

const Module = process.getBuiltinModule('module');

// Kept on Node's own object, so that a second copy of this package finds the first and installs nothing.
const INSTALLED = Symbol.for('@x/devloader');
if (!(INSTALLED in Module)) require('./lib/hooks/install.cjs').install(INSTALLED);

// The API is loaded when it is first called, which most processes never do.
/** @type {typeof import('./index.js').resolve} */
exports.resolve = (...args) => require('./lib/api.cjs').resolve(...args);
/** @type {typeof import('./index.js').settings} */
exports.settings = (...args) => require('./lib/api.cjs').settings(...args);
/** @type {typeof import('./index.js').compile} */
exports.compile = (...args) => require('./lib/api.cjs').compile(...args);
/** @type {typeof import('./index.js').passOn} */
exports.passOn = () => require('./lib/hooks/pass-on.cjs').passOn();
