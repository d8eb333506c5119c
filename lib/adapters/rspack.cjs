'use strict';

// A plugin for Rspack and Rsbuild. Rspack's resolver is in Rust and takes no plugins, so a request is changed before
// it gets there, which is after `externals` have had their say.

const { existsSync, readFileSync } = require('node:fs');
const { isAbsolute } = require('node:path');
const { Dependents } = require('./dependents.cjs');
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

  /** @param {any} api Rsbuild's. */
  setup(api) {
    api.modifyRspackConfig((/** @type {any} */ config) => void (config.plugins ??= []).push(this));
  }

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
    const loader = require.resolve('./webpack/loader.cjs');
    compiler.options.module.rules.push(
      { test: (/** @type {string} */ file) => tool.isStub(file), enforce: 'pre', loader, options: { tool } },
      { test: (/** @type {string} */ file) => tool.mayCompile(file), loader, options: { tool, yields: true } },
    );
    keepCacheHonest(compiler.options, mode, tool, resolver);
    return true;
  }
}

/**
 * Rspack's persistent cache holds each module's resolved imports, until a file changes that the module depends on.
 * @param {any} options
 * @param {string} mode
 * @param {Tool} tool
 * @param {RequestResolver} resolver
 */
function keepCacheHonest({ cache: current, experiments, module }, mode, tool, resolver) {
  const cache = [current, experiments?.cache].find((given) => given?.type === 'persistent');
  if (!cache) return;
  cache.version = `${cache.version ?? ''}|devloader ${mode}`;
  const folders = tool.sourceDependencies().map(({ folder }) => folder);
  if (folders.length > 0)
    (cache.snapshot ??= {}).unmanagedPaths = [...(cache.snapshot.unmanagedPaths ?? []), ...folders];
  module.rules.push({
    test: (/** @type {string} */ file) => SCRIPT.test(file) && !core.isInNodeModules(file),
    enforce: 'pre',
    loader: require.resolve('./webpack/dependencies-loader.cjs'),
    options: { reportsFor: resolver.reportsFor.bind(resolver) },
  });
}

class RequestResolver {
  #dependents = new Dependents();
  /** @type {string[]} */
  #warnings = [];

  /**
   * @param {any} compiler
   * @param {Tool} tool
   */
  constructor(compiler, tool) {
    this.compiler = compiler;
    this.tool = tool;
    compiler.hooks.afterCompile.tap(NAME, (/** @type {any} */ compilation) => this.#inform(compilation));
    compiler.hooks.watchRun.tap(NAME, () => this.#touchImporters());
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
    core.warnOfStaleBuilds(this.tool, (message) => this.#warnings.push(message));
    this.#dependents.add(report, from);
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

  /** @param {any} compilation */
  #inform(compilation) {
    for (const file of this.#dependents.files()) {
      compilation[existsSync(file) ? 'fileDependencies' : 'missingDependencies'].add(file);
    }
    const { WebpackError } = this.compiler.webpack;
    for (const message of this.#warnings.splice(0)) compilation.warnings.push(new WebpackError(message));
  }

  #touchImporters() {
    const { modifiedFiles = [], removedFiles = [] } = this.compiler;
    const importers = [...modifiedFiles, ...removedFiles].flatMap((file) => this.#dependents.of(file));
    if (importers.length > 0) this.compiler.modifiedFiles = new Set([...modifiedFiles, ...importers]);
  }
}

module.exports = DevloaderPlugin;
module.exports.DevloaderPlugin = DevloaderPlugin;
