'use strict';

// Wraps the `resolveRequest` of a Metro config.

const { extname } = require('node:path');
const { answer, openBundler, warnOfStaleBuilds } = require('./tool.cjs');

/** @typedef {import('./metro.d.cts').ResolveRequest} ResolveRequest */

/** @type {typeof import('./metro.d.cts').withDevloader} */
function withDevloader(config, { mode } = {}) {
  if (config instanceof Promise) return /** @type {any} */ (config.then((ready) => withDevloader(ready, { mode })));
  const {
    projectRoot = process.cwd(),
    watchFolders = [],
    resolver,
  } = /** @type {import('./metro.d.cts').Config} */ (config);
  const [development, production] = [false, true].map((isProduction) =>
    openBundler(projectRoot, { mode, isProduction }),
  );

  /** @type {ResolveRequest} */
  function resolveRequest(context, specifier, platform) {
    const askMetro = () => (resolver?.resolveRequest ?? context.resolveRequest)(context, specifier, platform);
    // One asset may be several files, at different scales.
    if (context.assetExts?.has(extname(specifier).slice(1))) return askMetro();
    const forPlatform = (platform && context.unstable_conditionsByPlatform?.[platform]) || [];
    const tool = context.dev === false ? production : development;
    const report = tool.resolve({
      specifier,
      from: context.originModulePath,
      // Metro fills in extensions for `import` too.
      isRequire: true,
      conditions: [
        ...(context.unstable_conditionNames ?? []),
        ...forPlatform,
        context.isESMImport ? 'import' : 'require',
      ],
      platforms: [platform, context.preferNativePlatform && 'native'].filter(Boolean).map((name) => `.${name}`),
    });
    warnOfStaleBuilds(tool, (message) => console.warn(`devloader: ${message}`));
    // Before 0.82 Metro reads no `exports` unless told, and would find a package's source but not its build.
    if (report.path && !report.isInstalled) report.departure ??= 'habit';
    const found = answer(report, (filePath) => ({ type: 'sourceFile', filePath }), askMetro);
    const source = found.type === 'sourceFile' && tool.stubSource(found.filePath);
    return source ? { ...found, filePath: source } : found;
  }

  // Metro serves only files under the folders that it watches.
  const folders = new Set([...watchFolders, development.settings(projectRoot).root]);
  return { ...config, watchFolders: [...folders], resolver: { ...resolver, resolveRequest } };
}

exports.withDevloader = withDevloader;
