'use strict';

// Turbopack has no custom conditions and no resolver plugins, but it runs loaders. This one turns each specifier that
// the project's settings decide into a relative path, and leaves the rest of the file for Turbopack to compile.

const { dirname, extname, relative, resolve: absolute } = require('node:path');
const core = require('../tool.cjs');
const { dependenciesOf, guessRoot } = require('./dependencies.cjs');
const { isFirstToWarn } = require('./warnings.cjs');

const { afterAliases, isInNodeModules, isOrdinary, isRelative, isWithin, openBundler, splitQuery, withSlashes } = core;

/** @typedef {import('../../native.js').ToolResolver} Tool */
/** @typedef {import('../../native.js').Report} Report */
/** @typedef {{ mode: string, platform: keyof typeof CONDITIONS, aliases: Record<string, unknown>, external: string[], root?: string }} Options */

/** Turbopack's own, for each platform. */
const CONDITIONS = {
  browser: ['browser', 'module'],
  'edge-light': ['edge-light', 'browser', 'module'],
  node: ['node'],
};

/** @type {Map<string, Tool>} */
const tools = new Map();

/** @type {(root: string, mode: string) => Tool} */
function toolFor(root, mode) {
  const tool = tools.get(mode + root) ?? openBundler(root, { mode });
  tools.set(mode + root, tool);
  return tool;
}

/**
 * A file is loaded once for server components and once for rendering client components, and no rule tells the two
 * apart. But Turbopack resolves for a loader as it would for the file, and each of the two has a React of its own.
 * @param {any} context
 * @returns {Promise<boolean>}
 */
async function isServerComponentLayer(context) {
  const react = await context
    .getResolve({})(context.context, 'react')
    .catch(() => '');
  return /[\\/]rsc[\\/]react\.js$|\.react-server\.js$/.test(react);
}

/**
 * @param {string} from
 * @param {string} file
 */
function pathFrom(from, file) {
  const way = withSlashes(relative(dirname(from), file));
  return isRelative(way) ? way : `./${way}`;
}

/**
 * @param {string} specifier
 * @param {string} from
 * @param {Report} report
 * @returns {string | undefined}
 */
function replacementFor(specifier, from, { path, departure, failure, isInstalled }) {
  // The import may name only types and be dropped, so it is made to fail where Turbopack follows it.
  if (failure?.isFinal) {
    const reason = failure.message.split('\n')[0].replace(/[?#\\]/g, ' ');
    return failure.missing ? pathFrom(from, failure.missing) : `./ devloader: ${reason}`;
  }
  // No loader runs within installed packages, so a rewritten import of one would give it a second instance.
  if (!path || !departure || isInstalled) return undefined;
  // Turbopack fills extensions in by its own `resolveExtensions`.
  const stem = absolute(dirname(from), specifier);
  const isFilledIn = [stem, absolute(stem, 'index')].includes(path.slice(0, -extname(path).length));
  const isKnown = /\.([jt]sx?|json)$/.test(path);
  return departure === 'habit' && isRelative(specifier) && isFilledIn && isKnown ? undefined : pathFrom(from, path);
}

/**
 * @this {any}
 * @param {string} source
 */
async function rewriteSpecifiers(source) {
  /** @type {Options} */
  const { mode, platform, aliases, external, root } = this.getOptions();
  const from = this.resourcePath;
  const app = this.rootContext ?? process.cwd();
  const tool = toolFor(app, mode);
  const replacement = tool.stubReplacement(from, /^import /m.test(source) ? 'module' : 'commonjs');
  if (replacement) return replacement;
  if (isInNodeModules(from) && !tool.sourceDependencies().some(({ folder }) => from.startsWith(folder))) return source;

  const found = tool.specifiers(from, source);
  /** @param {string[]} layer */
  const decide = (layer) =>
    found.map(({ specifier: id, isRequire }) => {
      const [written, query] = splitQuery(id);
      const specifier = isOrdinary(written) && afterAliases(written, aliases);
      if (!specifier || external.some((name) => isWithin(specifier, name))) return null;
      const stage = this.mode ?? process.env.NODE_ENV ?? 'development';
      const conditions = [...CONDITIONS[platform], ...layer, stage, isRequire ? 'require' : 'import'];
      const report = tool.resolve({ specifier, from, isRequire, conditions });
      dependenciesOf(report, root ?? guessRoot(app)).forEach((file) => this.addDependency(file));
      const path = replacementFor(specifier, from, report);
      return path ? path + query : null;
    });
  const plain = decide([]);
  const onServer = platform === 'browser' ? plain : decide(['react-server']);
  const matters = onServer.some((path, index) => path !== plain[index]);
  const replacements = matters && (await isServerComponentLayer(this)) ? onServer : plain;

  for (const { folder, message } of tool.takeStaleBuilds()) {
    if (isFirstToWarn(folder)) this.emitWarning(Object.assign(new Error(message), { name: 'devloader', stack: '' }));
  }
  return replacements.some(Boolean) ? tool.rewrite(from, source, replacements) : source;
}

module.exports = rewriteSpecifiers;
