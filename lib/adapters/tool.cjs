'use strict';

// What the adapters share. An answer that a setting decided is ours to give. Any other is left to the tool, which has
// aliases, extensions and main fields of its own, and ours is offered only if the tool finds nothing.

const { native, describeHost, transpile } = require('../addon.cjs');
const { toError } = require('../errors.cjs');

/**
 * @param {string} root The tool's project folder.
 * @param {{ mode?: string | undefined, isProduction?: boolean }} [options]
 */
function openTool(root, { mode, isProduction } = {}) {
  const host = describeHost(mode || process.env.DEVLOADER_MODE || (isProduction ? 'production' : undefined));
  return new native.ToolResolver(host, transpile, root);
}

/**
 * The file that a setting chose, if one did. Throws where a setting leads to no file.
 * @param {import('../native.js').Report} report
 */
function decided({ failure, departure, path }) {
  if (failure?.isFinal) throw toError(failure);
  return departure === 'setting' ? path : undefined;
}

/**
 * @template T
 * @param {import('../native.js').Report} report
 * @param {(path: string) => T} found
 * @param {() => T} askTool Throws if the tool finds nothing.
 * @returns {T}
 */
function answer(report, found, askTool) {
  const path = decided(report);
  if (path) return found(path);
  try {
    return askTool();
  } catch (error) {
    if (report.departure === 'habit' && report.path) return found(report.path);
    throw error;
  }
}

module.exports = { openTool, decided, answer };
