'use strict';

// Vitest gives each of its `projects` a Vite server of its own, with none of the root's plugins, and calls no hook of
// the root's when it does. Turning folders into inline projects would change their names and roots, and so which tests
// run. So the plugin joins each project's server as that starts, through the class that all environments share.

/** @typedef {{ plugin: { name: string }, sourceDependencies: string[] }} Share */

/** @type {WeakMap<object, Share>} By the prototype that was patched. A restart replaces what is shared. */
const shares = new WeakMap();

/** @type {(plugins: { name: string }[], name: string) => boolean} */
const has = (plugins, name) => plugins.some((plugin) => plugin.name === name);

/**
 * @param {any} server
 * @param {Share['plugin']} plugin
 * @param {string[]} sourceDependencies
 */
function shareWithProjects({ config, environments }, plugin, sourceDependencies) {
  if (!config.test || has(config.plugins, 'vitest:project') || !environments?.client) return;
  let prototype = environments.client;
  while (prototype && !Object.hasOwn(prototype, 'init')) prototype = Object.getPrototypeOf(prototype);
  if (!prototype) return;
  if (!shares.has(prototype)) {
    const { init } = prototype;
    /** @param {unknown[]} args */
    prototype.init = function (...args) {
      join(this, /** @type {Share} */ (shares.get(prototype)));
      return init.apply(this, args);
    };
  }
  shares.set(prototype, { plugin, sourceDependencies });
}

/**
 * @param {any} environment
 * @param {Share} share
 */
function join(environment, { plugin, sourceDependencies }) {
  const { plugins, resolve, test } = environment.config;
  if (!has(plugins, 'vitest:project') || has(plugins, plugin.name)) return;
  // Vite calls the hooks of the first list, and Vitest those of the second.
  for (const list of [plugins, environment.getTopLevelConfig().plugins]) {
    // Aliases go first, as they do for any plugin with `enforce: 'pre'`.
    const afterAliases = list.findLastIndex((/** @type {{ name: string }} */ { name }) => /\balias$/.test(name)) + 1;
    if (!has(list, plugin.name)) list.splice(afterAliases, 0, plugin);
  }
  if (sourceDependencies.length === 0) return;
  if (Array.isArray(resolve.noExternal)) resolve.noExternal.push(...sourceDependencies);
  const dependencies = ((test.server ??= {}).deps ??= {});
  if (dependencies.inline !== true) dependencies.inline = [...(dependencies.inline ?? []), ...sourceDependencies];
}

module.exports = { shareWithProjects };
