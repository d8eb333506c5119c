'use strict';

// The core that the adapters share. An answer that a setting decided is ours to give. Any other is left to the tool,
// which has aliases, extensions and main fields of its own, and ours is offered only if the tool finds nothing.

const { existsSync } = require('node:fs');
const { dirname, isAbsolute, sep } = require('node:path');
const { native, describeHost } = require('../addon.cjs');
const { toError } = require('../errors.cjs');

/** @typedef {import('../native.js').ToolResolver} Tool */
/** @typedef {import('../native.js').Report} Report */
/** @typedef {{ mode?: string | undefined, isProduction?: boolean }} ModeOptions */

/** @param {ModeOptions} options */
const modeOf = ({ mode, isProduction }) => mode || process.env.DEVLOADER_MODE || (isProduction ? 'production' : 'dev');

/**
 * @param {string} root The tool's project folder.
 * @param {ModeOptions} [options]
 */
function openTool(root, options = {}) {
  return new native.ToolResolver(describeHost(modeOf(options)), root, false);
}

/**
 * The same, but in `production` mode it takes the source of an unbuilt package, and notices a stale build.
 * @param {string} root
 * @param {ModeOptions} [options]
 */
function openBundler(root, options = {}) {
  return new native.ToolResolver(describeHost(modeOf(options)), root, true);
}

/**
 * The file that a setting chose, if one did. Throws where a setting leads to no file.
 * @param {Report} report
 */
function decided({ failure, departure, path }) {
  if (failure?.isFinal) throw toError(failure);
  return departure === 'setting' ? path : undefined;
}

/**
 * The file to offer a tool that has found none.
 * @param {Report} report
 */
const offered = ({ departure, path }) => (departure === 'habit' ? path : undefined);

/**
 * The error to give where the tool finds nothing either, if an own package's target is missing. Ours says what to do.
 * @param {Report} report
 */
function unbuiltError({ failure }) {
  const isOwnTarget = failure?.notes && failure.missing && !isInNodeModules(failure.missing);
  return isOwnTarget ? toError(failure) : undefined;
}

/**
 * @template T
 * @param {Report} report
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
    const habit = offered(report);
    if (habit) return found(habit);
    throw error;
  }
}

/** One build may be several bundles, for the browser, the server and workers, each with a resolver of its own. */
const warnedAbout = new Set();

/**
 * Warns, once for each package, of the stale builds that `tool` has resolved to.
 * @param {Tool} tool
 * @param {(message: string) => void} warn
 */
function warnOfStaleBuilds(tool, warn) {
  for (const { folder, message } of tool.takeStaleBuilds()) {
    if (!warnedAbout.has(folder)) warn(message);
    warnedAbout.add(folder);
  }
}

/** @type {(file: string) => string} */
const nearestFolder = (file) => (existsSync(dirname(file)) ? dirname(file) : nearestFolder(dirname(file)));

/** @param {string} path */
const isInNodeModules = (path) => /[\\/]node_modules([\\/]|$)/.test(path);

/** @param {string} path */
const withSlashes = (path) => path.replaceAll(sep, '/');

/**
 * @param {string} id
 * @returns {[string, string]} What is before the query, and the query.
 */
function splitQuery(id) {
  const at = id.indexOf('?');
  return at < 0 ? [id, ''] : [id.slice(0, at), id.slice(at)];
}

/**
 * Whether a bundler's specifier is for the resolver. Others are resolved already, or are URLs, or belong to a plugin.
 * @param {string} specifier
 */
const isOrdinary = (specifier) => specifier !== '' && !isAbsolute(specifier) && !/^\0|[:!]/.test(specifier);

/** @param {string} specifier */
const isRelative = (specifier) => /^\.\.?(\/|$)/.test(specifier);

/**
 * Whether `specifier` is the package `name`, or lies in it.
 * @param {string} specifier
 * @param {string} name
 */
const isWithin = (specifier, name) => specifier === name || specifier.startsWith(`${name}/`);

/**
 * For tools that apply their aliases only after they have asked a plugin.
 * @param {string} specifier
 * @param {Record<string, unknown> | false | undefined} aliases In webpack's forms: `name`, `name$` and `name/*`.
 * @returns {string | undefined} Nothing where an alias leads to anything but a package, which the tool resolves alone.
 */
function afterAliases(specifier, aliases) {
  for (const [key, targets] of Object.entries(aliases || {})) {
    const [before, after] = key.replace(/\$$/, '').split('*');
    const matches =
      after === undefined
        ? specifier === before || (!key.endsWith('$') && isWithin(specifier, before))
        : specifier.startsWith(before) && specifier.endsWith(after);
    if (!matches) continue;
    const [target, ...others] = [targets].flat();
    if (typeof target !== 'string' || others.length > 0 || !isOrdinary(target) || isRelative(target)) return undefined;
    const rest = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
    return after === undefined ? target + rest : target.replace('*', () => rest);
  }
  return specifier;
}

module.exports = {
  afterAliases,
  answer,
  decided,
  isInNodeModules,
  isOrdinary,
  isRelative,
  isWithin,
  modeOf,
  nearestFolder,
  offered,
  openBundler,
  openTool,
  splitQuery,
  unbuiltError,
  warnOfStaleBuilds,
  withSlashes,
};
