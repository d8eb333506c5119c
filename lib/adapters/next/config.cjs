'use strict';

// Wraps a Next.js config, for Turbopack and for webpack.

const { modeOf, openBundler } = require('../tool.cjs');
const DevloaderPlugin = require('../webpack/plugin.cjs');
const { turbopackOptions } = require('./rules.cjs');
const { shareAmongWorkers } = require('./warnings.cjs');

/** @type {(config?: any, options?: import('./config.d.cts').Options) => any} */
function withDevloader(config = {}, options = {}) {
  if (typeof config === 'function') {
    return async (/** @type {unknown[]} */ ...args) => withDevloader(await config(...args), options);
  }
  if (config instanceof Promise) return config.then((ready) => withDevloader(ready, options));

  // Next sets NODE_ENV by its command before it reads the config.
  const mode = modeOf({ mode: options.mode, isProduction: process.env.NODE_ENV === 'production' });
  if (mode === 'production') shareAmongWorkers();
  const sourceDependencies = openBundler(process.cwd(), { mode }).sourceDependencies();
  const names = sourceDependencies.map(({ name }) => name);
  return {
    ...config,
    ...turbopackOptions(config, mode),
    // Even an empty list has webpack compile source from outside the app's folder, `'use client'` and all.
    transpilePackages: [...new Set([...(config.transpilePackages ?? []), ...names])],
    /** @type {(webpackConfig: { plugins: unknown[] }, context: unknown) => unknown} */
    webpack(webpackConfig, context) {
      webpackConfig.plugins.push(new DevloaderPlugin({ mode }));
      return config.webpack ? config.webpack(webpackConfig, context) : webpackConfig;
    },
  };
}

exports.withDevloader = withDevloader;
