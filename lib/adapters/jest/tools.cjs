'use strict';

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
