// Builds the addon and puts it beside package.json. Usage: build.mjs [--profile NAME] [--target TRIPLE]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { PLATFORMS, hostPlatform } from './platforms.mjs';
import { ROOT } from './run.mjs';

const { values } = parseArgs({
  options: { profile: { type: 'string', default: 'release' }, target: { type: 'string' } },
});
const platform = values.target ? PLATFORMS.find(({ target }) => target === values.target)?.name : hostPlatform();
if (!platform) fail(`${values.target} is not one of: ${PLATFORMS.map(({ target }) => target).join(', ')}.`);

const flags = ['--locked', '--profile', values.profile, ...(values.target ? ['--target', values.target] : [])];
// musl links statically by default, and a static library cannot be loaded.
const rustflags = platform.endsWith('musl')
  ? { RUSTFLAGS: `${process.env.RUSTFLAGS ?? ''} -C target-feature=-crt-static` }
  : {};
const cargo = spawnSync('cargo', ['build', ...flags, '--message-format=json-render-diagnostics'], {
  cwd: ROOT,
  env: { ...process.env, ...rustflags },
  stdio: ['ignore', 'pipe', 'inherit'],
  encoding: 'utf8',
  maxBuffer: Infinity,
});
if (cargo.error)
  fail(`Building devloader from source needs Rust 1.95 or later, from https://rustup.rs (${cargo.error.message}).`);
if (cargo.status !== 0) process.exit(1);

/** @type {{ target?: { name: string }, filenames?: string[] }[]} */
const messages = cargo.stdout
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const library = messages
  .flatMap((message) => (message.target?.name === 'devloader' && message.filenames) || [])
  .find((file) => /\.(so|dylib|dll)$/.test(file));
if (!library) fail('Cargo did not report the library that it built.');

// A running process may have the old file mapped, so it is replaced and never written over.
const addon = path.join(ROOT, `devloader.${platform}.node`);
if (!fs.existsSync(addon) || !fs.readFileSync(addon).equals(fs.readFileSync(library))) {
  fs.copyFileSync(library, `${addon}.${process.pid}`);
  fs.renameSync(`${addon}.${process.pid}`, addon);
}

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message);
  process.exit(1);
}
