// Compares what we make of each TypeScript file in a folder with what tsc does, as ESM and as CommonJS: by syntax
// tree and, where the trees differ, by running both. docs/contributing.md describes the flags.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { compile } from '../../lib/api.cjs';
import { PROBE, build, isSameTree, readCase } from './oracle.mjs';
import { Runner } from './runner.mjs';

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    option: { type: 'string', multiple: true, default: [] },
    prelude: { type: 'string' },
    cache: { type: 'string' },
    'no-check': { type: 'boolean', default: false },
    verbose: { type: 'boolean', default: false },
  },
});
if (folders.length === 0) {
  console.error(
    'Usage: npm run differ -- [--only PATTERN] [--option NAME=VALUE]... [--prelude FILE] [--cache DIR] [--no-check] [--verbose] FOLDER...',
  );
  process.exit(2);
}

/** @param {string[]} log */
const isInvalid = (log) => log.some((line) => /\.tsx? threw SyntaxError$/.test(line));

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'devloader-differ-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
const runner = new Runner(flags.prelude ? fs.readFileSync(flags.prelude, 'utf8') : '');
const counts = {
  files: 0,
  'not accepted by tsc': 0,
  'same tree': 0,
  'same behaviour': 0,
  "only tsc's output is invalid": 0,
  different: 0,
};

/** @param {string} text */
const lineOfProbe = (text) => text.slice(0, text.lastIndexOf(PROBE)).split(/\r\n?|[\n\u2028\u2029]/).length;

/**
 * @param {import('./oracle.mjs').Case} sample
 * @param {import('./oracle.mjs').Build} built
 * @returns {Record<string, string>}
 */
function compileCase(sample, built) {
  const root = fs.mkdtempSync(`${scratch}/`);
  const settings = { 'package.json': { type: built.format }, 'tsconfig.json': { compilerOptions: built.options } };
  const files = {
    ...sample.files,
    ...Object.fromEntries(Object.entries(settings).map(([name, json]) => [name, JSON.stringify(json)])),
  };
  try {
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.writeFileSync(path.join(root, name), text);
    }
    return Object.fromEntries(
      Object.keys(built.code).map((name) => [name, compile(path.join(root, name)).code.replaceAll(`${root}/`, '/')]),
    );
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

/**
 * @param {import('./oracle.mjs').Case} sample
 * @param {import('./oracle.mjs').Build} built
 * @returns {Promise<'not accepted by tsc' | 'same tree' | 'same behaviour' | "only tsc's output is invalid" | { fault: string }>}
 */
async function compare(sample, built) {
  const run = (/** @type {Record<string, string>} */ code) =>
    runner.run({ format: built.format, code, others: sample.files });
  let ours;
  try {
    ours = compileCase(sample, built);
  } catch (error) {
    if (isInvalid(await run(built.code))) return 'not accepted by tsc';
    return { fault: `refused: ${/** @type {Error} */ (error).message}` };
  }
  const names = Object.keys(built.code);
  const shown = flags.verbose
    ? names.map((name) => `\n--- tsc: ${name}\n${built.code[name]}\n--- ours: ${name}\n${ours[name]}`).join('')
    : '';
  const moved = names.find(
    (name) => sample.files[name].includes(PROBE) && lineOfProbe(ours[name]) !== lineOfProbe(sample.files[name]),
  );
  if (moved) return { fault: `lines moved in ${moved}${shown}` };
  if (names.every((name) => isSameTree(built.code[name], ours[name]))) return 'same tree';
  const [expected, actual] = [await run(built.code), await run(ours)];
  if (isInvalid(expected) && !isInvalid(actual)) return "only tsc's output is invalid";
  const at = [...expected, undefined].findIndex((line, index) => line !== actual[index]);
  if (at < 0) return 'same behaviour';
  const [theirs, mine] = [expected[at] ?? '(the end)', actual[at] ?? '(the end)'];
  const start = Math.max(0, [...theirs].findIndex((character, index) => character !== mine[index]) - 60);
  const [left, right] = [theirs, mine].map((line) => JSON.stringify(line.slice(start, start + 140)));
  return { fault: `\n  tsc:  ${left}\n  ours: ${right}${shown}` };
}

for (const folder of folders) {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((file) => /(?<!\.d)\.tsx?$/.test(file) && new RegExp(flags.only).test(file)).sort()) {
    const sample = readCase(path.join(folder, name), flags.option);
    const builds = build(sample, { checks: !flags['no-check'], cache: flags.cache });
    counts.files++;
    if (builds.length === 0) counts['not accepted by tsc']++;
    for (const built of builds) {
      const result = await compare(sample, built);
      counts[typeof result === 'string' ? result : 'different']++;
      if (typeof result !== 'string') console.log(`${name} (${built.format}): ${result.fault}`);
    }
  }
}
await runner.stop();
console.log(
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(', '),
);
process.exitCode = counts.different > 0 ? 1 : 0;
