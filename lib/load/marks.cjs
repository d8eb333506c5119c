'use strict';

// Node keeps one instance of an ES module for each URL. A call of `load()` puts a mark of its own on the URLs of its
// modules, which makes them new and tells the hooks whose they are.

const { pathToFileURL } = require('node:url');

const KEY = 'devloader-load';

/** On `Module`, where generated code finds the calls that use hooks. */
const CALLS = '@x/devloader loads';

/** @typedef {{ id: number, conditions: string[] }} Mark */

/**
 * @param {string} file
 * @param {Mark} mark
 * @param {string} [suffix] The query and fragment of the import.
 */
function marked(file, { id, conditions }, suffix = '') {
  const url = new URL(suffix, pathToFileURL(file));
  url.searchParams.set(KEY, conditions.length > 0 ? JSON.stringify([id, ...conditions]) : String(id));
  return url.href;
}

/**
 * @param {string | undefined} url
 * @returns {Mark | undefined}
 */
function markOf(url) {
  const value = url?.includes(`${KEY}=`) && url.startsWith('file:') && new URL(url).searchParams.get(KEY);
  if (!value) return undefined;
  const [id, ...conditions] = [JSON.parse(value)].flat();
  return { id, conditions };
}

module.exports = { CALLS, marked, markOf };
