'use strict';

// A plugin for esbuild, which compiles TypeScript by itself.

const { readFileSync } = require('node:fs');
const { isAbsolute } = require('node:path');
const core = require('./tool.cjs');

const { afterAliases, decided, isOrdinary, isRelative, offered, openBundler, splitQuery } = core;

/** Marks the questions that we put to esbuild, which come back to this plugin too. */
const OURS = Symbol('asked by devloader');

/** @type {Record<string, 'import' | 'require'>} The others come from CSS. */
const KINDS = {
  'import-statement': 'import',
  'dynamic-import': 'import',
  'require-call': 'require',
  'require-resolve': 'require',
};

/**
 * @param {{ platform?: string, conditions?: string[] }} options
 * @returns {string[]}
 */
function ownConditions({ platform = 'browser', conditions }) {
  return platform === 'neutral' ? (conditions ?? []) : [platform, ...(conditions ?? ['module'])];
}

/** @type {typeof import('./esbuild.d.cts')} */
function devloader({ mode } = {}) {
  return {
    name: 'devloader',
    setup(build) {
      const options = build.initialOptions;
      const tool = openBundler(options.absWorkingDir ?? process.cwd(), { mode });
      build.onResolve({ filter: /./ }, (/** @type {any} */ request) => resolve(build, tool, request));
      build.onLoad({ filter: /\.[cm]?js$/, namespace: 'file' }, (/** @type {{ path: string }} */ { path: file }) => {
        const replacement = tool.stubReplacement(file);
        if (replacement) return { contents: replacement, watchFiles: [file] };
        if (options.loader?.['.js'] || !tool.mayCompile(file)) return undefined;
        // The file holds JSX, which esbuild then compiles with the options that it has for `.jsx`.
        return { contents: readFileSync(file), loader: 'jsx', watchFiles: [file] };
      });
    },
  };
}

/**
 * @param {any} build
 * @param {import('../native.js').ToolResolver} tool
 * @param {{ path: string, importer: string, namespace: string, resolveDir: string, kind: string, pluginData: any, with?: object }} request
 */
async function resolve(build, tool, { path: id, ...request }) {
  const [written, suffix] = splitQuery(id);
  const kind = KINDS[request.kind];
  const specifier = isOrdinary(written) && afterAliases(written, build.initialOptions.alias);
  if (!kind || !specifier || !request.resolveDir || request.pluginData?.[OURS]) return undefined;
  const report = tool.resolve({
    specifier,
    from: request.namespace === 'file' && isAbsolute(request.importer) ? request.importer : request.resolveDir,
    isRequire: kind === 'require',
    conditions: [...ownConditions(build.initialOptions), kind],
  });
  /** @type {{ text: string }[]} */
  const warnings = [];
  core.warnOfStaleBuilds(tool, (text) => warnings.push({ text }));
  const isOurs = Boolean(report.departure || report.failure?.isFinal);
  const isUnbuilt = !isRelative(written) && Boolean(core.unbuiltError(report));
  // A change to the settings may yet send an own package to its source, so that one has to be watched too.
  if (!isOurs && !isUnbuilt && (report.isInstalled || isRelative(written) || !report.path)) return undefined;

  /** @type {(path: string) => Promise<any>} */
  const askEsbuild = (path) => build.resolve(path, { ...request, pluginData: { ...request.pluginData, [OURS]: true } });
  const watched = watchedPaths(report);
  /** @param {any} found */
  const answer = ({ errors, warnings: theirs, ...found }) =>
    errors.length > 0 ? undefined : { ...found, ...watched, warnings: [...theirs, ...warnings] };
  // `external` and `packages` are applied after the plugins, so the only way to honour them all is to ask.
  const habit = offered(report);
  const theirs = habit || !isRelative(written) ? await askEsbuild(id) : undefined;
  if (theirs?.external) return undefined;
  const isTheirs = isOurs ? habit && theirs.errors.length === 0 : !isUnbuilt || theirs.errors.length === 0;
  if (isTheirs) return answer(theirs);
  if (report.failure) return { ...watched, errors: [{ text: report.failure.message + report.failure.notes }] };
  // esbuild adds what it knows about the file, such as `sideEffects`.
  const path = habit ?? /** @type {string} */ (decided(report));
  return { ...(answer(await askEsbuild(path)) ?? { path, ...watched, warnings }), ...(suffix && { suffix }) };
}

/** @param {import('../native.js').Report} report */
function watchedPaths({ files = [], missing = [] }) {
  const mayChange = (/** @type {string} */ path) => !core.isInNodeModules(path);
  return { watchFiles: files.filter(mayChange), watchDirs: missing.filter(mayChange).map(core.nearestFolder) };
}

module.exports = devloader;
