'use strict';

// A plugin for webpack: the project's settings in its resolver, and a compiler for source that no loader takes.

const core = require('../tool.cjs');
const { isTaken } = require('./loader.cjs');

const { decided, isInNodeModules, isOrdinary, isRelative, modeOf, offered, openBundler, warnOfStaleBuilds } = core;

const NAME = 'DevloaderPlugin';
const LAST = 1000;

/** @typedef {import('../../native.js').ToolResolver} Tool */

class DevloaderPlugin {
  /** @param {import('./plugin.d.cts').Options} [options] */
  constructor({ mode } = {}) {
    this.mode = mode;
  }

  /** @param {any} compiler */
  apply(compiler) {
    // webpack builds for production unless told otherwise.
    const isProduction = (compiler.options.mode ?? 'production') === 'production';
    const mode = modeOf({ mode: this.mode, isProduction });
    const tool = openBundler(compiler.context, { mode });
    // The defaults of the options are there by then.
    compiler.hooks.environment.tap(NAME, () => keepCacheHonest(compiler.options, tool, mode));
    compiler.resolverFactory.hooks.resolver
      .for('normal')
      .tap(NAME, (/** @type {any} */ resolver) => joinResolver(resolver, tool));
    compiler.hooks.compilation.tap(NAME, (/** @type {any} */ compilation) => {
      const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
      loader.tap(NAME, (/** @type {any} */ context) => (context.devloader = tool));
      compilation.hooks.finishModules.tap(NAME, () =>
        warnOfStaleBuilds(tool, (message) => compilation.warnings.push(new compiler.webpack.WebpackError(message))),
      );
    });
    compiler.hooks.normalModuleFactory.tap(NAME, (/** @type {any} */ factory) => {
      factory.hooks.afterResolve.tap(NAME, (/** @type {any} */ data) => {
        if (mode === 'production' && compiler.options.cache) lookAtAges(factory, data, tool);
        addLoader(factory, data.createData, tool);
      });
    });
  }
}

/**
 * webpack's cache holds our answers, and takes whatever is in `node_modules` to change only with its version.
 * @param {any} options
 * @param {Tool} tool
 * @param {string} mode
 */
function keepCacheHonest({ cache, module, snapshot }, tool, mode) {
  // Next's dev server has it never resolve an import again. That must not hold where a manifest decides.
  const { unsafeCache } = module;
  const isOwnPackage = (/** @type {any} */ { rawRequest = '.', resource }) =>
    isOrdinary(rawRequest) && !isRelative(rawRequest) && !isInNodeModules(resource);
  if (unsafeCache) {
    module.unsafeCache = (/** @type {unknown} */ found) =>
      !isOwnPackage(found) && (unsafeCache === true || unsafeCache(found));
  }
  if (cache?.type === 'filesystem') cache.version = `${cache.version ?? ''}|devloader ${mode}`;
  snapshot.unmanagedPaths?.push(...tool.sourceDependencies().map(({ folder }) => folder));
}

/**
 * An answer from webpack's cache has passed the resolver by, which is what notices a stale build.
 * @param {any} factory
 * @param {{ request: string, context: string, dependencyType: string }} data
 * @param {Tool} tool
 */
function lookAtAges(factory, { request: specifier, context: from, dependencyType }, tool) {
  if (!isOrdinary(specifier) || isRelative(specifier)) return;
  const conditions = [...factory.getResolver('normal', { dependencyType }).options.conditionNames];
  tool.resolve({ specifier, from, isRequire: dependencyType !== 'esm', conditions });
}

/**
 * @param {any} resolver An instance of enhanced-resolve.
 * @param {Tool} tool
 */
function joinResolver(resolver, tool) {
  /**
   * @param {string} hook
   * @param {number} stage
   * @param {(request: any) => any} parse
   * @param {(report: import('../../native.js').Report) => string | undefined} choose
   */
  function tap(hook, stage, parse, choose) {
    resolver
      .getHook(hook)
      .tapAsync(
        { name: NAME, stage },
        (/** @type {any} */ given, /** @type {any} */ context, /** @type {Function} */ done) => {
          if (!given.request || !given.path) return done();
          const request = parse(given);
          let path;
          try {
            path = choose(ask(request, context));
          } catch (error) {
            return done(error);
          }
          if (!path) return done();
          // From this step on, webpack reads the file's package for `sideEffects` and `browser`.
          const found = {
            ...request,
            path,
            request: undefined,
            module: false,
            internal: false,
            directory: false,
            fullySpecified: true,
          };
          return resolver.doResolve(resolver.getHook('relative'), found, `devloader chose ${path}`, context, done);
        },
      );
  }

  /** @type {(request: any, context: any) => import('../../native.js').Report} */
  function ask(request, context) {
    const { issuer } = request.context ?? {};
    const conditions = [...resolver.options.conditionNames];
    const from = issuer && resolver.join(issuer, '..') === request.path ? issuer : request.path;
    const report = tool.resolve({
      specifier: request.request + (request.directory ? '/' : ''),
      from,
      isRequire: !request.fullySpecified,
      conditions,
    });
    report.files?.forEach((file) => context.fileDependencies?.add(file));
    report.missing?.forEach((file) => context.missingDependencies?.add(file));
    return report;
  }

  // This step comes after `resolve.alias`.
  tap('normal-resolve', -1, (request) => request, decided);
  const parse = (/** @type {any} */ request) => ({
    ...request,
    fullySpecified: resolver.options.fullySpecified,
    ...resolver.parse(request.request),
  });
  tap('resolve', LAST, parse, offered);
}

/**
 * @param {any} factory
 * @param {{ loaders: { loader: string }[], type: string, resourceResolveData?: { path?: string }, parser: any, parserOptions?: object }} module
 * @param {Tool} tool
 */
function addLoader(factory, module, tool) {
  const { loaders, type, resourceResolveData } = module;
  const file = resourceResolveData?.path;
  if (!file || !/\.[cm]?[jt]sx?$/.test(file)) return;
  const ours = { loader: require.resolve('./loader.cjs') };
  const others = loaders.map(({ loader }) => loader);
  // The last in the list runs first.
  if (tool.isStub(file)) loaders.push(ours);
  else if (!isTaken(type, others) && tool.mayCompile(file)) {
    loaders.unshift(ours);
    // webpack's own type stripping refuses a `.tsx` file by its name, whatever a loader has made of it.
    if (!module.parser?.options?.typescript) return;
    module.parserOptions = { ...module.parserOptions, typescript: false };
    module.parser = factory.getParser(type, module.parserOptions);
  }
}

module.exports = DevloaderPlugin;
module.exports.DevloaderPlugin = DevloaderPlugin;
