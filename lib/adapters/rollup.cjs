'use strict';

// A plugin for Rollup, Rolldown and tsdown. Rolldown compiles TypeScript by itself, and Rollup does not.

const { readFileSync } = require('node:fs');
const { choose, describeImport, transform, watchBuild } = require('./plugin-hooks.cjs');
const { afterAliases, openBundler, warnOfStaleBuilds } = require('./tool.cjs');

/**
 * Rollup has no conditions of its own, and these are what its resolver plugin adds.
 * @param {any} options The input options.
 * @param {boolean} isRolldown
 * @returns {string[]}
 */
function ownConditions({ resolve, platform = 'browser' }, isRolldown) {
  if (!isRolldown) return ['module'];
  return resolve?.conditionNames ?? (platform === 'neutral' ? [] : [platform]);
}

/**
 * Whether a plugin that came earlier has made JavaScript of the file.
 * @param {any} context
 * @param {string} file
 * @param {string} code
 */
function isCompiled(context, file, code) {
  try {
    return code !== readFileSync(file, 'utf8') && Boolean(context.parse(code));
  } catch {
    return false;
  }
}

/** @type {typeof import('./rollup.d.cts')} */
function devloader({ mode, conditions = [] } = {}) {
  /** @type {import('../native.js').ToolResolver} */
  let tool;
  /** @type {any} */
  let input;
  let isRolldown = false;
  const watching = watchBuild();

  return {
    name: 'devloader',
    ...watching.hooks,

    /** @type {(this: any, options: any) => null} */
    options(options) {
      isRolldown = Boolean(this.meta?.rolldownVersion);
      input = options;
      tool ??= openBundler(options.cwd ?? process.cwd(), { mode });
      return null;
    },

    /** @param {any} options Only these say which platform the output format has implied. */
    buildStart({ platform = input.platform }) {
      input = { ...input, platform };
      watching.start(this);
    },

    /** @type {(this: any, id: string, importer: string | undefined, options: any) => Promise<unknown>} */
    async resolveId(id, importer, options) {
      const request = describeImport(this, id, importer, options);
      const specifier = request && afterAliases(request.specifier, input.resolve?.alias);
      if (!request || !specifier) return null;
      const { from, isRequire } = request;
      const all = [...ownConditions(input, isRolldown), ...conditions, isRequire ? 'require' : 'import'];
      const report = tool.resolve({ specifier, from, isRequire, conditions: all });
      watching.note(this, report, from);
      warnOfStaleBuilds(tool, (message) => this.warn(message));
      if (!isRolldown && report.path) {
        // With no resolver plugin, Rollup finds no package at all. That stays so for the installed ones alone.
        if (report.isInstalled && report.departure && !(await request.askOthers())) return null;
        if (!report.isInstalled) report.departure ??= 'habit';
      }
      return choose(request, report, (path) => path);
    },

    /** @type {(this: any, code: string, id: string) => unknown} */
    transform(code, id) {
      const isOurs = (/** @type {string} */ file) =>
        isRolldown ? file.endsWith('.js') : !isCompiled(this, file, code);
      return transform(this, tool, { code, id }, isOurs);
    },
  };
}

module.exports = devloader;
