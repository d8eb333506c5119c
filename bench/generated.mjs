// Generated programs. Each writes a project, with `built.js` for plain Node and `main.ts` or `built.js` for a loader.
import fs from 'node:fs';
import path from 'node:path';

/** Every program ends by reporting its peak memory. Linux would count that of the benchmark into `maxRSS`. */
export const REPORT =
  process.platform === 'linux'
    ? "console.error(process.getBuiltinModule('fs').readFileSync('/proc/self/status', 'utf8'));\n"
    : "console.error('VmHWM:', process.resourceUsage().maxRSS);\n";

/**
 * @param {string} root
 * @param {Record<string, string | object>} files
 */
export function write(root, files) {
  for (const [name, body] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), typeof body === 'string' ? body : JSON.stringify(body));
  }
}

/**
 * About 3 kB of TypeScript, or the JavaScript that `tsc` would make of it.
 * @param {number} id
 * @param {string[]} imports
 * @param {boolean} hasTypes
 */
function moduleSource(id, imports, hasTypes) {
  const t = (/** @type {string} */ types) => (hasTypes ? types : '');
  const stores = [0, 1, 2, 3, 4, 5].map(
    (n) => `
/** Keeps the latest ${n + 2} entries of each owner. */
export class Store${n}${t('<T extends Entry = Entry>')} {
  #byOwner = new Map${t('<string, T[]>')}();
  add(entry${t(': T')}, limit${t(': number')} = ${n + 2})${t(': this')} {
    const kept = [...(this.#byOwner.get(entry.owner) ?? []), entry].slice(-limit);
    this.#byOwner.set(entry.owner, kept);
    return this;
  }
  weight(owner${t('?: string')})${t(': number')} {
    return (this.#byOwner.get(owner${t(' as string')}) ?? []).reduce((sum, { size }) => sum + size + ${id}, 0);
  }
}`,
  );
  return [
    ...imports.map((specifier, index) => `import { checksum as part${index} } from '${specifier}';`),
    t('export interface Entry { readonly owner: string; size: number }'),
    ...stores,
    `export const checksum${t(': number')} = (new Store0().add({ owner: 'a', size: 1 }).weight('a')${imports.map((_, index) => ` + part${index}`).join('')}) % 65521;\n`,
  ].join('\n');
}

/**
 * Packages, and the modules in each, import one another as trees. Some modules also import the last package.
 * `strippable/` is the source again with `.ts` in its specifiers, which Node's own type stripping needs.
 * @param {string} root
 * @param {number} packages
 * @param {number} modules
 */
export function workspace(root, packages, modules) {
  const below = (/** @type {number} */ index, /** @type {number} */ count) =>
    [1, 2, 3].map((step) => 3 * index + step).filter((next) => next < count);
  const main = `import { checksum } from '@work/0';\nconsole.log(checksum);\n${REPORT}`;
  write(root, {
    'package.json': { private: true, type: 'module', workspaces: ['packages/*'], conditions: ['development'] },
    'tsconfig.json': { compilerOptions: { target: 'es2022', module: 'nodenext', customConditions: ['development'] } },
    'main.ts': main,
    'built.js': main,
  });
  fs.mkdirSync(path.join(root, 'node_modules/@work'), { recursive: true });
  for (let owner = 0; owner < packages; owner++) {
    const folder = path.join(root, 'packages', String(owner));
    write(folder, {
      'package.json': {
        name: `@work/${owner}`,
        type: 'module',
        exports: { development: './src/0.ts', strippable: './strippable/0.ts', default: './dist/0.js' },
      },
    });
    fs.symlinkSync(folder, path.join(root, 'node_modules/@work', String(owner)), 'junction');
    for (let index = 0; index < modules; index++) {
      const others =
        index === 0 ? below(owner, packages) : index % 2 === 0 && owner < packages - 1 ? [packages - 1] : [];
      const siblings = new Set([...below(index, modules), ...(index < modules - 1 ? [modules - 1] : [])]);
      const imports = (/** @type {string} */ end) => [
        ...[...siblings].map((next) => `./${next}${end}`),
        ...others.map((other) => `@work/${other}`),
      ];
      const id = owner * modules + index;
      write(folder, {
        [`src/${index}.ts`]: moduleSource(id, imports('.js'), true),
        [`strippable/${index}.ts`]: moduleSource(id, imports('.ts'), true),
        [`dist/${index}.js`]: moduleSource(id, imports('.js'), false),
      });
    }
  }
  return 'main.ts';
}

/** @type {(code: string) => (root: string) => string} */
export const javaScript = (code) => (root) => {
  write(root, { 'package.json': { type: 'module', conditions: ['development'] }, 'built.js': code + REPORT });
  return 'built.js';
};
