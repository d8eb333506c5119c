'use strict';

// For environments and transformers, which Jest's workers leave to Node. They load this file, but not the preset.
require('../../../register.cjs');

const { openTool } = require('../tool.cjs');

/** @type {Map<string, import('../../native.js').ToolResolver>} One process may run several Jest projects. */
const byRoot = new Map();

/** @param {string} [root] */
function toolFor(root = process.cwd()) {
  const tool = byRoot.get(root) ?? openTool(root);
  byRoot.set(root, tool);
  return tool;
}

module.exports = { toolFor };
