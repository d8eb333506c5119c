'use strict';

// A plugin for webpack: the project's settings in its resolver, and a compiler for source that no loader takes.

const { decided, openTool } = require('../tool.cjs');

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
    const tool = openTool(compiler.context, {
      mode: this.mode,
      isProduction: (compiler.options.mode ?? 'production') === 'production',
    });
    compiler.resolverFactory.hooks.resolver
      .for('normal')
      .tap(NAME, (/** @type {any} */ resolver) => joinResolver(resolver, tool));
    compiler.hooks.compilation.tap(NAME, (/** @type {any} */ compilation) => {
      const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
      loader.tap(NAME, (/** @type {any} */ context) => (context.devloader = tool));
    });
    compiler.hooks.normalModuleFactory.tap(NAME, (/** @type {any} */ factory) => {
      factory.hooks.afterResolve.tap(NAME, (/** @type {any} */ { createData }) => addLoader(createData, tool));
    });
  }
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
  tap('resolve', LAST, parse, ({ departure, path }) => (departure === 'habit' ? path : undefined));
}

/**
 * @param {{ loaders: { loader: string }[], type: string, resourceResolveData?: { path?: string } }} module
 * @param {Tool} tool
 */
function addLoader({ loaders, type, resourceResolveData }, tool) {
  const file = resourceResolveData?.path;
  const isTaken =
    !type.startsWith('javascript/') || loaders.some(({ loader }) => !loader.includes('source-map-loader'));
  if (file && !isTaken && tool.mayCompile(file)) loaders.unshift({ loader: require.resolve('./loader.cjs') });
}

module.exports = DevloaderPlugin;
module.exports.DevloaderPlugin = DevloaderPlugin;
