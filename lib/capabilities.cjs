'use strict';

// Every difference between Node releases that devloader acts on.

const [major, minor, patch] = process.versions.node.split('.').map(Number);

/**
 * Whether this Node is at or past the first release of its line. A later line than any listed has it from its start.
 * @param {...[number, number, number]} firsts
 */
function since(...firsts) {
  const first = firsts.find(([line]) => line === major);
  if (!first) return major > firsts[firsts.length - 1][0];
  return minor > first[1] || (minor === first[1] && patch >= first[2]);
}

module.exports = {
  isSupported: since([20, 19, 0], [22, 12, 0]),

  // Earlier releases have `registerHooks()`, but with it imported CommonJS gets a makeshift `require`, and another
  // package's `register()` throws. https://github.com/nodejs/node/pull/59929
  hasSoundSyncHooks: since([22, 22, 3], [24, 11, 1], [25, 1, 0]),

  // Before this, the static imports of a required ES module pass through no hook at all.
  // https://github.com/nodejs/node/pull/55698
  hooksRequiredModules: since([22, 15, 0], [23, 5, 0]),

  // `using` and `await using` run without lowering.
  hasUsing: since([24, 0, 0]),

  // `#/name` is a valid subpath import. https://github.com/nodejs/node/pull/60864
  allowsHashSlash: since([24, 14, 0], [25, 4, 0]),
};
