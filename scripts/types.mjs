// Writes lib/native.d.ts from the `#[napi]` items in src/binding. With --check, fails if that file is out of date.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { cargo } from './addon/cargo.mjs';
import { ROOT, fail } from './run.mjs';

/** @typedef {{ kind: string, name: string, original_name?: string, js_doc: string, def: string }} Definition */

const FILE = 'lib/native.d.ts';
const HEADER = '// What the addon exports. None of it is public. `npm run types` writes this file from src/binding.';

/**
 * What napi-derive listed while the crate was compiled: see build.rs.
 * @param {string} command
 * @returns {Definition[]}
 */
function readDefinitions(command) {
  const { outFolder = fail('Cargo did not report its output folder.') } = cargo([command]);
  // Two compilers may have listed the same item.
  const lines = new Set(fs.readFileSync(path.join(outFolder, 'devloader'), 'utf8').trim().split('\n'));
  return [...lines].map((line) => JSON.parse(line));
}

/** @param {string} members */
const block = (members) => `{\n${members.replace(/^ ?(\*)?/gm, (_, star) => (star ? '   *' : '  '))}\n}`;

/**
 * @param {Definition} definition
 * @param {Definition[]} all
 */
function declare({ kind, name, def }, all) {
  switch (kind) {
    case 'interface':
      return `interface ${name} ${block(def)}`;
    case 'struct': {
      const methods = all.filter((other) => other.kind === 'impl' && other.name === name).map((other) => other.def);
      return `class ${name} ${block([def, ...methods].filter(Boolean).join('\n'))}`;
    }
    case 'type':
      return `type ${name} = ${def.trim()}`;
    case 'string_enum':
      return `type ${name} = ${[...def.matchAll(/= ('.*')/g)].map(([, value]) => value).join(' | ')}`;
    case 'fn':
    case 'const':
      return def.replace(/^export /, '');
    default:
      return fail(`scripts/types.mjs cannot declare ${name}, which is a ${kind}.`);
  }
}

/** @param {Definition[]} all */
function render(all) {
  // An item that is used before it is declared is referred to by its Rust name.
  const names = new Map(all.map(({ original_name, name }) => [original_name, name]));
  const declarations = all
    .filter(({ kind }) => kind !== 'impl')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((definition) => `${definition.js_doc}export ${declare(definition, all)}`);
  const text = declarations.join('\n\n').replace(/\/\*\*[^]*?\*\/|\w+/g, (word) => names.get(word) ?? word);
  return `${HEADER}\n\n${text}\n`;
}

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
// Each shares its compiled libraries with what usually comes before it: clippy, or a debug build.
const text = render(readDefinitions(check ? 'check' : 'build'));
const file = path.join(ROOT, FILE);
if (!check) fs.writeFileSync(file, text);
else if (fs.readFileSync(file, 'utf8') !== text) fail(`${FILE} does not match src/binding. Run "npm run types".`);
