'use strict';

// The public API. Loading this file installs no hook.

const { isAbsolute, resolve: absolute } = require('node:path');
const { fileURLToPath, pathToFileURL } = require('node:url');
const { native, describeHost } = require('./addon.cjs');
const { toError } = require('./errors.cjs');

const host = describeHost();
const loader = new native.Loader(host);

/**
 * @param {string} name
 * @param {unknown} value
 * @param {string} expected
 */
function invalidArgument(name, value, expected) {
  const received = typeof value === 'string' ? JSON.stringify(value) : value === null ? 'null' : typeof value;
  return Object.assign(new TypeError(`"${name}" must be ${expected}, but it is ${received}.`), {
    code: 'ERR_INVALID_ARG_TYPE',
  });
}

/**
 * @param {string} name
 * @param {string | URL} place
 */
function toPath(name, place) {
  if (place instanceof URL || (typeof place === 'string' && place.startsWith('file:'))) return fileURLToPath(place);
  if (typeof place !== 'string') throw invalidArgument(name, place, 'a path or a file URL');
  return absolute(place);
}

/** @type {typeof import('./api.d.cts').resolve} */
function resolve(specifier, from = '.', options = {}) {
  // Node takes this for a hook if the package is given to it as a loader.
  if (typeof options === 'function')
    throw new Error('devloader is not for --loader or module.register(). Write --import @x/devloader instead.');
  const { kind = 'import', conditions } = options;
  if (typeof specifier !== 'string') throw invalidArgument('specifier', specifier, 'a string');
  if (kind !== 'import' && kind !== 'require') throw invalidArgument('kind', kind, '"import" or "require"');
  const { failure, path, url } = loader.resolve({
    specifier,
    from: toPath('from', from),
    isRequire: kind === 'require',
    conditions,
  });
  if (failure) throw toError(failure);
  return path ?? /** @type {string} */ (url);
}

/** @type {typeof import('./api.d.cts').settings} */
function settings(from = '.') {
  return loader.settings(toPath('from', from));
}

/** @type {typeof import('./api.d.cts').compile} */
function compile(file, code, { format } = {}) {
  if (code !== undefined && typeof code !== 'string') throw invalidArgument('code', code, 'a string');
  if (![undefined, 'module', 'commonjs'].includes(format))
    throw invalidArgument('format', format, '"module" or "commonjs"');
  const compiled = loader.compile({ file: toPath('file', file), code, format });
  return { code: compiled.code, format: compiled.format, map: compiled.map && JSON.parse(compiled.map) };
}

/** @type {typeof import('./api.d.cts').load} */
async function load(specifier, from = '.', { conditions = [] } = {}) {
  if (typeof specifier !== 'string' && !(specifier instanceof URL))
    throw invalidArgument('specifier', specifier, 'a string or a file URL');
  if (!Array.isArray(conditions) || conditions.some((name) => typeof name !== 'string'))
    throw invalidArgument('conditions', conditions, 'a list of strings');
  const call = new (require('./load/call.cjs').Call)(host, conditions);
  const written = String(specifier);
  const { failure, path, suffix } = call.sources.loader.resolveToLoad({
    specifier: isAbsolute(written) ? pathToFileURL(written).href : written,
    from: toPath('from', from),
    isRequire: false,
  });
  if (failure) throw toError(failure);
  if (!path) throw invalidArgument('specifier', written, 'the name of a file');
  return call.load(path, suffix);
}

module.exports = { resolve, settings, compile, load };
