'use strict';

// What compiled code calls at run time. It names this file by absolute path, so the user's layout does not matter.

// oxc's helpers are loaded one at a time, as they are asked for.
const oxcHelpers = new Proxy(Object.create(null), {
  get(loaded, name) {
    // Module loaders and test runners probe exports for names such as these.
    if (typeof name !== 'string' || /^(_|then$|default$)/.test(name)) return undefined;
    return (loaded[name] ??= require(`@oxc-project/runtime/helpers/${name}`));
  },
});

module.exports = Object.setPrototypeOf({ ...require('./interop.cjs') }, oxcHelpers);
