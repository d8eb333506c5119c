'use strict';

// The public API. Loading this file installs no hook.

const { resolve: absolute } = require('node:path');
const { fileURLToPath } = require('node:url');
const { native, describeHost, transpile } = require('./addon.cjs');
const { toError } = require('./errors.cjs');

const loader = new native.Loader(describeHost(), transpile);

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
function resolve(specifier, from = '.', { kind = 'import', conditions } = {}) {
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

module.exports = { resolve, settings, compile };
