'use strict';

// The hooks for the ES modules of `load()`. They pass on every request that has no mark.

const { isBuiltin } = require('node:module');
const { fileURLToPath, pathToFileURL } = require('node:url');
const { after } = require('../hooks/import/after.cjs');
const { withNames } = require('../hooks/import/json.cjs');
const { CALLS, marked, markOf } = require('./marks.cjs');
const { sourcesFor, withoutShebang } = require('./sources.cjs');

/** Node keeps one instance of CommonJS for each path, whatever the URL. So an import of it gets a path of its own. */
const STAND_IN = /\.devloader-load-\d+\.cjs$/;
const REEXPORT = /(?<=module\.exports\s*=\s*|\.\.\.|__export(?:Star)?\()require\((['"])(.*?)\1\)/g;

const quote = JSON.stringify;

/**
 * @param {string} Module An expression.
 * @param {number} id
 */
const callOf = (Module, id) => `${Module}[Symbol.for(${quote(CALLS)})].calls[${id}]`;

/**
 * `node:module`, but what its `createRequire` loads belongs to the call too.
 * @param {number} id
 */
function moduleBuiltinFor(id) {
  const source = `import Module from 'node:module'; export * from 'node:module'; export default Module;
    export const createRequire = (from) => ${callOf('Module', id)}.createRequire(from);`;
  return { url: `data:text/javascript,${encodeURIComponent(source)}`, shortCircuit: true };
}

/**
 * Code in which Node finds the names that a CommonJS file exports. It never runs. Node would follow a re-export by
 * itself, but it would keep that file's text for the rest of the process.
 * @param {import('./sources.cjs').Sources} sources
 * @param {string} file
 * @param {Set<string>} seen
 * @returns {string}
 */
function codeWithNames(sources, file, seen = new Set()) {
  if (seen.has(file) || file.endsWith('.json')) return '';
  seen.add(file);
  const { source, format } = sources.loader.loadImport(pathToFileURL(file).href) ?? sources.read(file);
  if (format !== 'commonjs') return '';
  let reexported = '';
  const code = withoutShebang(source).replace(REEXPORT, (call, _quote, specifier) => {
    const { path } = sources.loader.resolve({ specifier, from: file, isRequire: true });
    if (!path || !sources.isPrivate(path, file)) return call;
    reexported += `\n;{${codeWithNames(sources, path, seen)}\n}`;
    return '0';
  });
  return code + reexported;
}

/**
 * @param {import('../native.js').Host} host
 * @param {(id: number, file: string) => void} onRead
 * @returns {{ resolve: import('node:module').ResolveHookSync, load: import('node:module').LoadHookSync }}
 */
function createHooks(host, onRead) {
  return {
    resolve(specifier, context, nextResolve) {
      const askOthers = () => nextResolve(specifier, context);
      if (context.importAttributes === undefined) return askOthers();
      if (markOf(specifier)) return { url: specifier, shortCircuit: true };
      const mark = markOf(context.parentURL);
      if (!mark) return askOthers();
      if (specifier === 'module' || specifier === 'node:module') return moduleBuiltinFor(mark.id);
      if (isBuiltin(specifier)) return askOthers();
      const sources = sourcesFor(host, mark.conditions);
      const from = fileURLToPath(/** @type {string} */ (context.parentURL));
      return sources.resolve(
        { specifier, from, isRequire: false },
        ({ path, suffix = '', departure }) => {
          if (!path) return askOthers();
          const needsNames = path.endsWith('.json') && !context.importAttributes.type;
          if (needsNames || sources.isPrivate(path, from))
            return { url: marked(path, mark, suffix), shortCircuit: true };
          const isOurAnswer = departure || mark.conditions.length > 0;
          return isOurAnswer ? nextResolve(pathToFileURL(path).href + suffix, context) : askOthers();
        },
        (explain) => after(askOthers, (resolved) => resolved, explain),
      );
    },

    load(url, context, nextLoad) {
      const mark = markOf(url);
      if (!mark || context.importAttributes === undefined) return nextLoad(url, context);
      const sources = sourcesFor(host, mark.conditions);
      const path = fileURLToPath(url);
      const file = path.replace(STAND_IN, '');
      if (file !== path) {
        const run = `return ${callOf('module.constructor', mark.id)}.handOver(module, ${quote(file)});`;
        return { format: 'commonjs', source: run + codeWithNames(sources, file), shortCircuit: true };
      }
      onRead(mark.id, file);
      const { type } = context.importAttributes;
      if (file.endsWith('.json') && !type) return withNames(url);
      if (type && type !== 'json') return nextLoad(url, context);
      const { source, format } = sources.read(file);
      if (format !== 'commonjs') return { source, format, shortCircuit: true };
      const standIn = quote(marked(`${file}.devloader-load-${mark.id}.cjs`, mark));
      const reexports = `export * from ${standIn}; export { default } from ${standIn};`;
      return { format: 'module', source: reexports, shortCircuit: true };
    },
  };
}

module.exports = { createHooks };
