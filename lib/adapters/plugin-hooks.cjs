'use strict';

// The hooks that Rollup, Rolldown and Vite have in common.

const { existsSync, statSync } = require('node:fs');
const { isAbsolute, resolve: absolute } = require('node:path');
const { Dependents } = require('./dependents.cjs');
const { MissingFiles } = require('./missing-files.cjs');
const { decided, isOrdinary, isRelative, offered, splitQuery, unbuiltError } = require('./tool.cjs');

/** @typedef {import('../native.js').ToolResolver} Tool */
/** @typedef {import('../native.js').Report} Report */

/**
 * @typedef {object} Import The arguments of `resolveId`, taken apart.
 * @property {string} specifier
 * @property {string} query
 * @property {string} from
 * @property {boolean} isRequire
 * @property {(id?: string) => Promise<any>} askOthers The other plugins and the tool's resolver.
 */

/**
 * Gives nothing for what is not the resolver's to answer.
 * @param {any} context
 * @param {string} id
 * @param {string | undefined} importer
 * @param {any} options
 * @returns {Import | undefined}
 */
function describeImport(context, id, importer, options) {
  const [[specifier, query], [from]] = [splitQuery(id), splitQuery(importer ?? '')];
  // A plugin that bundles declarations wants the `types` targets, and has a resolver for them.
  if (!isAbsolute(from) || !isOrdinary(specifier) || /\.d\.[cm]?ts$/.test(from)) return undefined;
  return {
    specifier,
    query,
    from: absolute(from),
    isRequire: options?.kind === 'require-call' || options?.custom?.['node-resolve']?.isRequire === true,
    askOthers: (other = id) => context.resolve(other, importer, { ...options, skipSelf: true }),
  };
}

/**
 * The result of `resolveId`.
 * @param {Import} request
 * @param {Report} report
 * @param {(path: string) => string} toId
 */
async function choose({ specifier, query, askOthers }, report, toId) {
  const habit = offered(report);
  if (habit) return (await askOthers()) ?? toId(habit) + query;
  if (report.departure !== 'setting' && !report.failure?.isFinal) {
    const error = !isRelative(specifier) && unbuiltError(report);
    // Rollup and Rolldown would only warn, and leave the import in the bundle.
    return error ? ((await askOthers().catch(() => null)) ?? Promise.reject(error)) : null;
  }
  // A plugin further on may keep the package out of the bundle. The others may fail on it, as it may be unbuilt.
  const theirs = isRelative(specifier) ? null : await askOthers().catch(() => null);
  if (theirs?.external) return theirs;
  // The tool adds what it knows about the file, such as `sideEffects`.
  const id = toId(/** @type {string} */ (decided(report))) + query;
  return (await askOthers(id)) ?? id;
}

/** What a build in watch mode needs in order to notice that an answer has changed. */
function watchBuild() {
  const dependents = new Dependents();
  /** @type {Set<string>} */
  const outdated = new Set();

  /** @type {MissingFiles | undefined} */
  let missing;

  /** @type {(context: any, files: string[]) => void} */
  function watch(context, files) {
    for (const file of files) {
      const exists = existsSync(file);
      if (exists && statSync(file).isDirectory()) continue;
      if (exists || !context.meta.rolldownVersion) context.addWatchFile(file);
      else {
        (missing ??= new MissingFiles()).add(file);
        context.addWatchFile(missing.signal);
      }
    }
  }

  return {
    /** @type {(context: any, report: Report, importer: string) => void} */
    note(context, report, importer) {
      if (context.meta?.watchMode) watch(context, dependents.add(report, importer));
    },
    /** @type {(context: any) => void} Each build starts with no watched files, and may resolve nothing again. */
    start(context) {
      if (context.meta?.watchMode) watch(context, dependents.files());
    },
    hooks: {
      closeWatcher() {
        missing?.close();
        missing = undefined;
      },
      /** @param {string} file */
      watchChange: (file) => dependents.of(absolute(file)).forEach((importer) => outdated.add(importer)),
      /** @param {{ id: string }} module */
      shouldTransformCachedModule: ({ id }) => outdated.delete(absolute(splitQuery(id)[0])) || null,
    },
  };
}

/**
 * The result of `transform`: a stub's replacement, or compiled code if the file is one that `isOurs` takes.
 * @param {any} context
 * @param {Tool} tool
 * @param {{ code: string, id: string }} module
 * @param {(file: string) => boolean} isOurs
 */
function transform(context, tool, { code, id }, isOurs) {
  const [path, query] = splitQuery(id);
  if (!isAbsolute(path) || !/\.[cm]?[jt]sx?$/.test(path) || /[?&](raw|url)\b/.test(query)) return null;
  const file = absolute(path);
  const replacement = tool.stubReplacement(file);
  if (replacement) return { code: replacement, map: { mappings: '' } };
  if (!isOurs(file) || !tool.mayCompile(file)) return null;
  const compiled = tool.compile({ file, code, consumer: 'bundler' });
  if (context.meta?.watchMode) compiled.files.forEach((input) => context.addWatchFile(input));
  return { code: compiled.code, map: compiled.map ?? null };
}

module.exports = { choose, describeImport, transform, watchBuild };
