'use strict';

// Puts loader.cjs among Turbopack's rules, whose form differs between the releases of Next.

const { dirname, resolve: absolute } = require('node:path');

const PLATFORMS = /** @type {const} */ (['browser', 'edge-light', 'node']);

function nextVersion() {
  const paths = [process.cwd(), dirname(process.argv[1] ?? __filename), __dirname];
  /** @type {string} */
  const version = require(require.resolve('next/package.json', { paths })).version;
  return version.split('.').map(Number);
}

/**
 * @param {any} config
 * @param {string} mode
 * @returns {{ turbopack?: object }}
 */
function turbopackOptions({ turbopack = {}, serverExternalPackages = [], outputFileTracingRoot }, mode) {
  const [major, minor] = nextVersion();
  if (major < 15 || (major === 15 && minor < 3)) {
    if (!process.env.TURBOPACK) return {};
    throw new Error('devloader works with Turbopack from Next 15.3 on. Upgrade Next, or leave out --turbo.');
  }
  const root = outputFileTracingRoot ?? turbopack.root;
  // Unlike webpack's, an alias of Turbopack's with no `*` matches only the whole specifier.
  const aliases = Object.fromEntries(
    Object.entries(turbopack.resolveAlias ?? {}).map(([key, target]) => [key.includes('*') ? key : `${key}$`, target]),
  );
  /** @param {import('./loader.cjs').Options['platform']} platform */
  const loaders = (platform) => {
    const external = platform === 'node' ? serverExternalPackages : [];
    return [
      {
        loader: require.resolve('./loader.cjs'),
        options: { mode, platform, aliases, external, ...(root && { root: absolute(root) }) },
      },
    ];
  };
  // Our key is one that no config has, and comes first, so that our loader sees what the user's have made of a file.
  if (major === 15) {
    const byPlatform = Object.fromEntries(PLATFORMS.map((platform) => [platform, { loaders: loaders(platform) }]));
    const rule = { foreign: false, ...byPlatform, default: byPlatform.node };
    return { turbopack: { ...turbopack, rules: { ...turbopack.rules, '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}': rule } } };
  }
  const rules = PLATFORMS.map((platform) => ({
    condition: { all: [platform, { not: 'foreign' }, { path: /\.([cm]?[jt]sx?|mdx)$/ }] },
    loaders: loaders(platform),
  }));
  return { turbopack: { ...turbopack, rules: { '{*,devloader}': rules, ...turbopack.rules } } };
}

module.exports = { turbopackOptions };
