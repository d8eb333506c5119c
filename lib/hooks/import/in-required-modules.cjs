'use strict';

// On Node 20 and early 22, the static imports of a required ES module pass through no hook.
//
// The ways round that from outside (rewriting specifiers, converting to CommonJS, writing files to a cache) each
// break import cycles or load a module twice. So we add the missing hook to Node's own module loader, which an
// in-process inspector session can reach. These releases are no longer changed, and no later one comes here.

const { createHooks } = require('./hooks.cjs');

const PROBE = '@x/devloader probe';

/** @returns {((id: string) => any) | undefined} The `require` of Node's internal modules. */
function internalRequire() {
  const probe = { closure: require('node:module').syncBuiltinESMExports, found: undefined };
  const session = new (require('node:inspector').Session)();
  /** @type {(method: string, params: object) => any} A session on its own thread answers before `post` returns. */
  const ask = (method, params) => {
    let answer;
    session.post(method, params, (_error, result) => (answer = result));
    return answer;
  };
  /** @type {(object: { objectId: string }) => { result: any[], internalProperties: any[] }} */
  const inspect = ({ objectId }) => ask('Runtime.getProperties', { objectId, ownProperties: true });
  Reflect.set(globalThis, PROBE, probe);
  try {
    session.connect();
    const remote = ask('Runtime.evaluate', { expression: `globalThis['${PROBE}']` }).result;
    const closure = inspect(remote).result.find(({ name }) => name === 'closure').value;
    const scopes = inspect(closure).internalProperties.find(({ name }) => name === '[[Scopes]]').value;
    const variable = inspect(inspect(scopes).result[0].value).result.find(({ name }) => name === 'require').value;
    ask('Runtime.callFunctionOn', {
      objectId: remote.objectId,
      functionDeclaration: 'function (found) { this.found = found; }',
      arguments: [{ objectId: variable.objectId }],
    });
    return probe.found;
  } finally {
    session.disconnect();
    Reflect.deleteProperty(globalThis, PROBE);
  }
}

/** @param {import('../session.js').Session} session */
function hookRequiredModules(session) {
  let internal, loader;
  try {
    internal = /** @type {(id: string) => any} */ (internalRequire());
    loader = internal('internal/modules/esm/loader').getOrInitializeCascadedLoader();
  } catch (cause) {
    // A required module with no imports of ours still works, so this is no reason to stop.
    process.stderr.write(
      `devloader: on ${process.version}, a required ES module can import source only where the inspector is available (${cause}). Use import(), or Node 22.15 or later.\n`,
    );
    return;
  }
  const { ModuleJobSync } = internal('internal/modules/esm/module_job');
  const { translators } = internal('internal/modules/esm/translators');
  // No other hook runs here either, so there is none to consult.
  const hooks = createHooks({ ...session, isFirst: true, isAlone: true, isThreaded: false });
  const nodeJob = loader.getModuleJobForRequire;

  /** @type {(specifier: string, parentURL: string, importAttributes: Record<string, string>) => unknown} */
  loader.getModuleJobForRequire = (specifier, parentURL, written) => {
    const asked = { parentURL, importAttributes: written, conditions: [] };
    const resolved = hooks.resolve(specifier, asked, () => loader.defaultResolve(specifier, parentURL, written));
    const { url, importAttributes = written } = resolved;
    const context = { importAttributes, conditions: [], format: undefined };
    if (!loader.loadCache.get(url, importAttributes.type)) {
      const { format, source } = hooks.load(url, context, () => ({ format: undefined }));
      if (format) {
        const module = translators.get(format === 'module' ? format : 'commonjs-sync').call(loader, url, source, false);
        loader.loadCache.set(
          url,
          importAttributes.type,
          new ModuleJobSync(loader, url, importAttributes, module, false, false),
        );
        if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ 'watch:import': [url] });
      }
    }
    return nodeJob.call(loader, url, parentURL, importAttributes);
  };
}

module.exports = { hookRequiredModules };
