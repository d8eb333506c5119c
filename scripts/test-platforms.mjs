// Builds the addon for other platforms and runs tests there: see docs/platforms.md.
// Usage: test-platforms.mjs [PLATFORM]... [--node VERSION] [--only PATTERN] [FILE.test.mjs]...
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { linux } from './cross/linux.mjs';
import { windows } from './cross/windows.mjs';
import { ROOT, fail, install, testFiles } from './run.mjs';

/**
 * @typedef {object} Machine
 * @property {(folder: string) => void} build Puts the addon into `folder`.
 * @property {(version: string, args: string[], options: { cwd: string, stdio: ['ignore', number, number] }) =>
 *   import('node:child_process').ChildProcess} start Starts that release of Node.
 */

/** @type {Record<string, Machine>} */
const MACHINES = {
  'win32-x64': windows,
  'linux-x64-gnu': linux('x64', 'gnu'),
  'linux-x64-musl': linux('x64', 'musl'),
  'linux-arm64-gnu': linux('arm64', 'gnu'),
  'linux-arm64-musl': linux('arm64', 'musl'),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  // Node 24 does not start under Wine 8.
  options: { node: { type: 'string', default: '22' }, only: { type: 'string' } },
});
const files = positionals.filter((word) => word.endsWith('.mjs'));
const names = positionals.filter((word) => !files.includes(word));
for (const name of names) if (!(name in MACHINES)) fail(`${name} is not one of: ${Object.keys(MACHINES).join(', ')}.`);

/** A copy of the checkout, so that no other platform's addon is left where `npm pack` would take it. */
function copyCheckout() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'devloader-platform-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const isLeftOut = /^(target|\.git|[^/]*\.node|(__test__|bench|examples)\/(.*\/)?node_modules)$/;
  fs.cpSync(ROOT, folder, { recursive: true, filter: (file) => !isLeftOut.test(path.relative(ROOT, file)) });
  return folder;
}

/**
 * @param {Machine} machine
 * @returns {Promise<boolean>} Whether the tests passed.
 */
async function testOn(machine) {
  const cwd = copyCheckout();
  machine.build(cwd);
  // Under Wine, Node cannot write to a pipe of this system's.
  const log = path.join(cwd, 'tests.log');
  const descriptor = fs.openSync(log, 'a');
  const args = [
    '--test',
    '--test-concurrency=2',
    '--test-reporter=./scripts/cross/reporter.mjs',
    ...(values.only ? [`--test-name-pattern=${values.only}`] : []),
    ...(files.length > 0 ? files : testFiles('__test__')),
  ];
  const child = machine.start(values.node, args, { cwd, stdio: ['ignore', descriptor, descriptor] });

  let shown = '';
  const show = () => {
    const text = fs.readFileSync(log, 'utf8');
    process.stdout.write(text.slice(shown.length));
    shown = text;
  };
  const watcher = fs.watch(log, show);
  const [, signal] = await once(child, 'exit');
  watcher.close();
  show();
  if (signal) console.error(`Node ended with ${signal}.`);
  return /^[1-9]\d* passed, 0 failed/m.test(shown);
}

process.env.TEST_PATIENCE_SECONDS ??= '900';
install('.');
const failed = [];
for (const name of names.length > 0 ? names : Object.keys(MACHINES)) {
  console.log(`\n${name}, Node ${values.node}`);
  if (!(await testOn(MACHINES[name]))) failed.push(name);
}
if (failed.length > 0) fail(`Tests failed on ${failed.join(', ')}.`);
