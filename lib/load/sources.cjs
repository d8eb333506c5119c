'use strict';

// Which files a call of `load()` evaluates by itself, and what their code is.

const { dirname, join, sep } = require('node:path');
const { compileFunction } = require('node:vm');
const { native } = require('../addon.cjs');
const { toError, withNotes } = require('../errors.cjs');

const COMPILED = /\.([cm]?ts|[jt]sx)$/;
const LOADABLE = /\.([cm]?[jt]s|[jt]sx|json)$/;
const PACKAGE = join(__dirname, '..', '..');

/** @param {string} file Compiled code imports our helpers, which are outside `node_modules` in a linked checkout. */
const isOurs = (file) => dirname(file) === PACKAGE || file.startsWith(join(PACKAGE, 'lib') + sep);

/**
 * Node's own test for a file that no `type` speaks for.
 * @param {string} code
 */
function looksLikeModule(code) {
  try {
    compileFunction(code, ['exports', 'require', 'module', '__filename', '__dirname']);
    return false;
  } catch {
    return /\b(import|export|await)\b/.test(code);
  }
}

class Sources {
  /**
   * @param {import('../native.js').Host} host
   * @param {string[]} conditions
   */
  constructor(host, conditions) {
    const execArgv = [...host.execArgv, ...conditions.map((name) => `--conditions=${name}`)];
    this.loader = new native.Loader({ ...host, execArgv });
  }

  /**
   * Where our resolver fails and Node or another tool may know better, `askNode` answers.
   * @template T
   * @param {import('../native.js').Query} query
   * @param {(report: import('../native.js').Report) => T} onFound
   * @param {(explain: (error: unknown) => never) => T} askNode
   */
  resolve(query, onFound, askNode) {
    const report = this.loader.resolve(query);
    const { failure } = report;
    if (!failure) return onFound(report);
    if (failure.isFinal) throw toError(failure);
    return askNode((error) => {
      throw withNotes(error, failure);
    });
  }

  /**
   * Own code, and what Node could not run. Installed JavaScript is shared with the rest of the process.
   * @param {string} file
   * @param {string} importer
   */
  isPrivate(file, importer) {
    return LOADABLE.test(file) && !isOurs(file) && (COMPILED.test(file) || this.loader.isOwn(file, dirname(importer)));
  }

  /**
   * @param {string} file
   * @returns {{ source: string, format: import('../api.cjs').Format | 'json' }}
   */
  read(file) {
    if (file.endsWith('.json')) return { source: native.readText(file), format: 'json' };
    const compiled = this.loader.loadRequire(file);
    if (compiled) return compiled;
    const source = native.readText(file);
    return { source, format: this.loader.moduleType(file) ?? (looksLikeModule(source) ? 'module' : 'commonjs') };
  }
}

/** @type {Map<string, Sources>} */
const byConditions = new Map();

/**
 * @param {import('../native.js').Host} host
 * @param {string[]} conditions
 */
function sourcesFor(host, conditions) {
  const key = JSON.stringify(conditions);
  const sources = byConditions.get(key) ?? new Sources(host, conditions);
  byConditions.set(key, sources);
  return sources;
}

/** @param {string} code */
const withoutShebang = (code) => (code.startsWith('#!') ? `//${code.slice(2)}` : code);

module.exports = { Sources, sourcesFor, withoutShebang };
