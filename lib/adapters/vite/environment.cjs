'use strict';

// What a module is being resolved for. Vite 6 and later name an environment; Vite 5 only says whether it is `ssr`.

/**
 * @param {any} context The `this` of a hook.
 * @param {any} config The resolved config.
 * @param {{ ssr?: boolean }} [options] Those of the hook.
 * @returns {{ conditions: string[], isBuild: boolean, isBrowser: boolean, external: string[] }}
 */
function environmentOf({ environment }, config, { ssr = false } = {}) {
  const stage = config.isProduction ? 'production' : 'development';
  const isBrowser = environment ? environment.config.consumer === 'client' : !ssr;
  const external = environment ? environment.config.resolve.external : config.ssr.external;
  /** @type {string[]} */
  const conditions = environment?.config.resolve.conditions ?? [
    ...((ssr && config.ssr.resolve?.conditions) || config.resolve.conditions),
    !ssr || config.ssr.target === 'webworker' ? 'browser' : 'node',
    'module',
    stage,
  ];
  return {
    conditions: conditions.map((name) => (name === 'development|production' ? stage : name)),
    isBuild: environment ? environment.mode === 'build' : config.command === 'build',
    isBrowser,
    external: !isBrowser && Array.isArray(external) ? external : [],
  };
}

module.exports = { environmentOf };
