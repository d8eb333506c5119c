'use strict';

// One call of `load()`. It has a `require` and CommonJS instances of its own, so Node's are left as they are.

/** @type {any} */
const Module = require('node:module');
const { dirname } = require('node:path');
const { fileURLToPath } = require('node:url');
const { marked } = require('./marks.cjs');
const { sourcesFor, withoutShebang } = require('./sources.cjs');

const MAY_IMPORT = /\bimport\s*[(/]/;

class Call {
  /** @type {Set<string>} */
  files = new Set();
  /** @type {Map<string, NodeJS.Module>} */
  #modules = new Map();
  /** @type {{ all: import('./hooked-calls.cjs').HookedCalls, id: number } | undefined} */
  #hooked;
  #host;
  #conditions;

  /**
   * @param {import('../native.js').Host} host
   * @param {string[]} conditions
   */
  constructor(host, conditions) {
    this.#host = host;
    this.#conditions = conditions;
    this.sources = sourcesFor(host, conditions);
  }

  /**
   * @param {string} file
   * @param {string} [suffix]
   */
  async load(file, suffix) {
    this.files.add(file);
    const isModule = this.sources.read(file).format === 'module';
    const exports = isModule ? await import(this.#urlOf(file, suffix)) : asNamespace(this.#requireFile(file));
    this.#hooked?.all.catchUp();
    const files = [...this.files].filter((read) => read === file || this.sources.isPrivate(read, file));
    return { exports, files };
  }

  /**
   * Fills the module that stands for `file` in an import.
   * @param {NodeJS.Module} standIn
   * @param {string} file
   */
  handOver(standIn, file) {
    delete Module._cache[standIn.filename];
    standIn.exports = this.#requireFile(file);
  }

  /** @param {string | URL} place */
  createRequire(place) {
    /** @type {NodeJS.Require} */
    const nodeRequire = Module.createRequire(place);
    const from = String(place).startsWith('file:') ? fileURLToPath(place) : String(place);
    /** @type {(specifier: string, options?: { paths?: string[] }) => string} */
    const resolve = (specifier, options) => {
      if (typeof specifier !== 'string' || Module.isBuiltin(specifier) || options?.paths)
        return nodeRequire.resolve(specifier, options);
      return this.sources.resolve(
        { specifier, from, isRequire: true },
        ({ path, url }) => path ?? /** @type {string} */ (url),
        (explain) => {
          try {
            return nodeRequire.resolve(specifier);
          } catch (error) {
            return explain(error);
          }
        },
      );
    };
    /** @param {string} specifier */
    const require = (specifier) => {
      const file = resolve(specifier);
      return this.sources.isPrivate(file, from) ? this.#requireFile(file) : nodeRequire(file);
    };
    return Object.assign(require, nodeRequire, { resolve: Object.assign(resolve, nodeRequire.resolve) });
  }

  /**
   * No hook is registered until a call needs this.
   * @param {string} file
   * @param {string} [suffix]
   */
  #urlOf(file, suffix) {
    if (!this.#hooked) {
      const { hasSoundSyncHooks } = this.sources.loader.situation();
      const all = require('./hooked-calls.cjs').hookedCalls(this.#host, hasSoundSyncHooks);
      this.#hooked = { all, id: all.calls.push(this) - 1 };
    }
    return marked(file, { id: this.#hooked.id, conditions: this.#conditions }, suffix);
  }

  /** @param {string} file */
  #requireFile(file) {
    const known = this.#modules.get(file);
    if (known) return known.exports;
    const module = Object.assign(new Module(file), {
      filename: file,
      paths: Module._nodeModulePaths(dirname(file)),
      require: this.createRequire(file),
    });
    this.files.add(file);
    this.#modules.set(file, module);
    try {
      this.#evaluate(module, file);
    } catch (error) {
      this.#modules.delete(file);
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  /**
   * @param {NodeJS.Module} module
   * @param {string} file
   */
  #evaluate(module, file) {
    const { loader } = this.sources;
    const { source, format } = this.sources.read(file);
    if (format === 'json') module.exports = parseJson(source, file);
    else if (format === 'commonjs') this.#run(module, file, source);
    else if (loader.situation().hooksRequiredModules) module.exports = this.#requireModule(file);
    // No hook would see what a required ES module imports.
    else this.#run(module, file, loader.compile({ file, format: 'commonjs' }).code);
  }

  /**
   * @param {NodeJS.Module} module
   * @param {string} file
   * @param {string} code
   */
  #run(module, file, code) {
    // The hooks know an `import()` by the name of the script that makes it.
    const name = MAY_IMPORT.test(code) ? this.#urlOf(file) : file;
    const wrapped = `return function (exports, require, module, __filename, __dirname) {${withoutShebang(code)}\n}`;
    const body = new Module(file)._compile(wrapped, name, 'commonjs');
    body.call(module.exports, module.exports, module.require, module, file, dirname(file));
  }

  /**
   * `require` knows an ES module only by its path, so it gets one that imports the marked URL.
   * @param {string} file
   */
  #requireModule(file) {
    const url = this.#urlOf(file);
    const name = `${file}.devloader-load-${this.#hooked?.id}.mjs`;
    const importer = new Module(name);
    importer._compile(`export * as namespace from ${JSON.stringify(url)};`, name, 'module');
    const { namespace } = importer.exports;
    if ('module.exports' in namespace) return namespace['module.exports'];
    return 'default' in namespace && !('__esModule' in namespace) ? withModuleFlag(namespace) : namespace;
  }
}

/** @param {Record<string, unknown>} namespace */
function withModuleFlag(namespace) {
  const flagged = Object.create(null, { __esModule: { value: true } });
  for (const name of Object.keys(namespace))
    Object.defineProperty(flagged, name, { enumerable: true, get: () => namespace[name] });
  return flagged;
}

/**
 * What `import * as` gives for CommonJS in TypeScript.
 * @param {any} exports
 */
function asNamespace(exports) {
  if (exports?.__esModule) return exports;
  return Object(exports) === exports && !Array.isArray(exports)
    ? { ...exports, default: exports }
    : { default: exports };
}

/**
 * @param {string} text
 * @param {string} file
 */
function parseJson(text, file) {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${file}: ${/** @type {Error} */ (error).message}`, { cause: error });
  }
}

module.exports = { Call };
