// Runs one program in a context of its own, which has neither Node's modules nor its globals, and reports what it does.
import fs from 'node:fs';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { observe } from './observer.mjs';

const RUNTIME = path.resolve(import.meta.dirname, '../../lib/runtime');
const LIMIT = { timeout: 2000 };

/** @param {import('./runner.mjs').Program} program */
async function run({ format, code, others }) {
  const context = vm.createContext();
  /** @type {ReturnType<typeof observe>} */
  const observer = vm.runInContext(`(${observe})()`, context);
  vm.runInContext(workerData, context);
  const call = (/** @type {() => unknown} */ step) =>
    vm.runInContext('__step()', Object.assign(context, { __step: step }), LIMIT);

  /** @type {(specifier: string, from: string) => string | undefined} */
  function find(specifier, from) {
    const stem = path.posix
      .join(specifier.startsWith('.') ? path.posix.dirname(from) : '', specifier)
      .replace(/\.[jt]sx?$/, '');
    return ['.ts', '.tsx', '/index.ts', '', '.js']
      .map((ending) => stem + ending)
      .find((name) => name in code || (name in others && /\.js(on)?$/.test(name)));
  }

  /** @type {Map<string, { exports: any }>} */
  const required = new Map();
  /** @type {(name: string, text: string) => any} */
  function runScript(name, text) {
    if (!required.has(name)) {
      const module = vm.runInContext('({ exports: {} })', context);
      required.set(name, module);
      const source = name.endsWith('.json') ? `module.exports = ${text}` : text.replace(/^#!/, '//');
      const body = vm.compileFunction(source, ['exports', 'require', 'module'], { parsingContext: context });
      body.call(module.exports, module.exports, (/** @type {string} */ specifier) => load(specifier, name), module);
    }
    return required.get(name)?.exports;
  }

  /** @type {(specifier: string, from: string) => any} */
  function load(specifier, from) {
    if (specifier.startsWith(RUNTIME)) return runScript(specifier, fs.readFileSync(specifier, 'utf8'));
    const name = find(specifier, from);
    return name ? runScript(name, code[name] ?? others[name]) : observer.module(specifier);
  }

  /** @type {Map<string, vm.Module>} */
  const modules = new Map();
  /** @type {(specifier: string, from: string) => vm.Module} */
  function moduleFor(specifier, from) {
    const name = find(specifier, from) ?? specifier;
    if (modules.has(name)) return /** @type {vm.Module} */ (modules.get(name));
    // What a module that is not there is asked for can be any word of the program.
    const words = name in code ? [] : [...new Set(`default ${Object.values(code)}`.match(/[\w$]+/g))];
    const fill = () => {
      const whole = specifier.startsWith('file:') ? load(fileURLToPath(specifier), from) : undefined;
      const stranger = whole ? undefined : observer.module(specifier);
      for (const word of words) /** @type {vm.SyntheticModule} */ (module).setExport(word, whole ?? stranger[word]);
    };
    /** @type {vm.Module} */
    const module =
      name in code
        ? new vm.SourceTextModule(code[name], { context, identifier: name })
        : new vm.SyntheticModule(words, fill, { context });
    modules.set(name, module);
    return module;
  }

  for (const name of Object.keys(code)) {
    try {
      let exported;
      if (format === 'commonjs') {
        exported = call(() => runScript(name, code[name]));
      } else {
        const module = moduleFor(`./${name}`, '');
        if (module.status === 'unlinked')
          await module.link((specifier, { identifier }) => moduleFor(specifier, identifier));
        await Promise.race([module.evaluate(LIMIT), setImmediate()]);
        exported = module.namespace;
      }
      call(() => observer.examine(`exports of ${name}`, exported));
    } catch (error) {
      observer.failed(name, error);
    }
    await setImmediate();
  }
  return [...observer.log];
}

process.on('unhandledRejection', () => {});
// oxlint-disable-next-line unicorn/require-post-message-target-origin
parentPort?.on('message', async (program) => parentPort?.postMessage(await run(program)));
