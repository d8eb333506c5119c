'use strict';

// A plugin for Rspack and Rsbuild. Rspack's resolver is in Rust and takes no plugins, so a request is changed before
// it gets there, which is after `externals` have had their say.

const { readFileSync } = require('node:fs');
const { isAbsolute } = require('node:path');
const core = require('./tool.cjs');

const { afterAliases, decided, isOrdinary, offered, openBundler, splitQuery } = core;

const NAME = 'DevloaderPlugin';
const SCRIPT = /\.[cm]?[jt]sx?$/;

/** @typedef {import('../native.js').ToolResolver} Tool */
/** @typedef {{ request: string, context: string, contextInfo: { issuer: string } }} ResolveData */

class DevloaderPlugin {
  name = 'devloader';

  /** @param {import('./rspack.d.cts').Options} [options] */
  constructor({ mode } = {}) {
    this.mode = mode;
  }

  /** @param {any} api Rsbuild's, which calls this with no `this`. */
  setup = (api) => api.modifyRspackConfig((/** @type {any} */ config) => void (config.plugins ??= []).push(this));

  /** @param {any} compiler */
  apply(compiler) {
    // Rsbuild calls a function of this name too, to ask whether the plugin applies.
    if (!compiler.hooks) return true;
    // Rspack builds for production unless told otherwise.
    const isProduction = (compiler.options.mode ?? 'production') === 'production';
    const mode = core.modeOf({ mode: this.mode, isProduction });
    const tool = openBundler(compiler.context, { mode });
    const resolver = new RequestResolver(compiler, tool);
    compiler.hooks.normalModuleFactory.tap(NAME, (/** @type {any} */ factory) => {
      factory.hooks.resolve.tapPromise(NAME, (/** @type {ResolveData} */ data) => resolver.redirect(data));
    });
    const isPersistent = keepCacheHonest(compiler.options, mode, tool);
    const loader = require.resolve('./webpack/loader.cjs');
    compiler.options.module.rules.push(
      // Rspack keeps a module's resolved imports until a file changes that the module itself depends on.
      {
        test: (/** @type {string} */ file) =>
          (isPersistent || compiler.watchMode) && SCRIPT.test(file) && !core.isInNodeModules(file),
        enforce: 'pre',
        loader: require.resolve('./webpack/dependencies-loader.cjs'),
        options: { reportsFor: resolver.reportsFor.bind(resolver) },
      },
      { test: (/** @type {string} */ file) => tool.isStub(file), enforce: 'pre', loader, options: { tool } },
      { test: (/** @type {string} */ file) => tool.mayCompile(file), loader, options: { tool, yields: true } },
    );
    return true;
  }
}

/**
 * Rspack's disk cache holds our answers, and takes whatever is in `node_modules` to change only with its version.
 * @param {any} options
 * @param {string} mode
 * @param {Tool} tool
 * @returns {boolean} Whether that cache is on.
 */
function keepCacheHonest({ cache: current, experiments }, mode, tool) {
  const cache = [current, experiments?.cache].find((given) => given?.type === 'persistent');
  if (!cache) return false;
  cache.version = `${cache.version ?? ''}|devloader ${mode}`;
  const folders = tool.sourceDependencies().map(({ folder }) => folder);
  cache.snapshot = { ...cache.snapshot, unmanagedPaths: [...(cache.snapshot?.unmanagedPaths ?? []), ...folders] };
  return true;
}

class RequestResolver {
  /**
   * @param {any} compiler
   * @param {Tool} tool
   */
  constructor(compiler, tool) {
    this.compiler = compiler;
    this.tool = tool;
    compiler.hooks.afterCompile.tap(NAME, (/** @type {any} */ compilation) => {
      core.warnOfStaleBuilds(tool, (message) => compilation.warnings.push(new compiler.webpack.WebpackError(message)));
    });
  }

  /** @param {ResolveData} data */
  async redirect(data) {
    // Loaders may be named inline, before the specifier.
    const at = data.request.lastIndexOf('!') + 1;
    const [written, query] = splitQuery(data.request.slice(at));
    const specifier = isOrdinary(written) && afterAliases(written, this.compiler.options.resolve.alias);
    if (!specifier) return;
    const [issuer] = splitQuery(data.contextInfo.issuer ?? '');
    if (/\.(css|less|s[ac]ss|styl)$/.test(issuer)) return;
    const from = isAbsolute(issuer) ? issuer : data.context;
    const { report, dependencyType } = this.#ask(specifier, written + query, from);
    const error = !core.isRelative(written) && core.unbuiltError(report);
    if (error && !this.#findsAlone(data.context, written, dependencyType)) throw error;
    const habit = offered(report);
    const path = habit ? !this.#findsAlone(data.context, written, dependencyType) && habit : decided(report);
    // In a request, `#` starts a fragment.
    if (path) data.request = data.request.slice(0, at) + path.replaceAll('#', '\u200B#') + query;
  }

  /**
   * @param {string} from
   * @param {string} source
   */
  reportsFor(from, source) {
    return this.tool.specifiers(from, source).flatMap(({ specifier: id, isRequire }) => {
      const [written] = splitQuery(id);
      const specifier = isOrdinary(written) && afterAliases(written, this.compiler.options.resolve.alias);
      const conditions = this.#conditions(isRequire ? 'commonjs' : 'esm');
      return specifier ? [this.tool.resolve({ specifier, from, isRequire, conditions })] : [];
    });
  }

  /**
   * Rspack does not say whether a module is imported or required. Where that matters, the importer's source does.
   * @param {string} specifier
   * @param {string} written
   * @param {string} from
   */
  #ask(specifier, written, from) {
    const ask = (/** @type {'esm' | 'commonjs'} */ dependencyType) => {
      const conditions = this.#conditions(dependencyType);
      const report = this.tool.resolve({ specifier, from, isRequire: dependencyType === 'commonjs', conditions });
      return { report, dependencyType };
    };
    const [imported, required] = [ask('esm'), ask('commonjs')];
    if (imported.report.path === required.report.path || !SCRIPT.test(from)) return imported;
    const uses = this.tool.specifiers(from, readFileSync(from, 'utf8')).filter((use) => use.specifier === written);
    return uses.length > 0 && uses.every((use) => use.isRequire) ? required : imported;
  }

  /**
   * @param {'esm' | 'commonjs'} dependencyType
   * @returns {string[]}
   */
  #conditions(dependencyType) {
    const { conditionNames = [], byDependency } = this.compiler.options.resolve;
    /** @type {string[]} */
    const names = byDependency?.[dependencyType]?.conditionNames ?? ['...'];
    return names.flatMap((name) => (name === '...' ? conditionNames : name));
  }

  /** @type {(folder: string, specifier: string, dependencyType: string) => boolean} */
  #findsAlone(folder, specifier, dependencyType) {
    try {
      return Boolean(
        this.compiler.resolverFactory.get('normal', { dependencyType }).resolveSync({}, folder, specifier),
      );
    } catch {
      return false;
    }
  }
}

module.exports = DevloaderPlugin;
module.exports.DevloaderPlugin = DevloaderPlugin;
