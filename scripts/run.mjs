// What the other scripts share.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const ROOT = path.dirname(import.meta.dirname);

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * What to spawn for `command`. On Windows npm and npx are batch files, which need a shell and its quoting.
 * @param {string} command
 * @param {string[]} args
 * @returns {[string, string[]]}
 */
export function spawnable(command, args) {
  if (process.platform !== 'win32' || !['npm', 'npx'].includes(command)) return [command, args];
  const script = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.join(folder, 'node_modules/npm/bin', `${command}-cli.js`))
    .find((file) => fs.existsSync(file));
  return script ? [process.execPath, [script, ...args]] : [command, args];
}

/**
 * Ends this script with the status of the command if that fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(command, args, options) {
  const result = spawnSync(...spawnable(command, args), { cwd: ROOT, stdio: 'inherit', ...options });
  if (result.error) console.error(`Could not run ${command}: ${result.error.message}`);
  if (result.status !== 0) process.exit(result.status ?? 1);
  return result;
}

/**
 * As `run`, and returns what the command printed.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function output(command, args, options) {
  const { stdout } = run(command, args, { stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Infinity, ...options });
  return String(stdout).trim();
}

/**
 * Installs a folder's locked dependencies, unless that has been done since the lock file last changed.
 * @param {string} folder From the root.
 * @param {string[]} flags
 */
export function install(folder, ...flags) {
  const cwd = path.join(ROOT, folder);
  const stamp = path.join(cwd, 'node_modules', '.installed');
  const wanted = fs.readFileSync(path.join(cwd, 'package-lock.json'), 'utf8');
  const done = fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8');
  if (done === wanted || done === flags.join() + wanted) return;
  // Without scripts, since `prepare` would compile the addon each time that this package is linked.
  run(
    'npm',
    [
      'ci',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
      ...(flags.length > 0 ? flags : ['--include=dev']),
    ],
    { cwd },
  );
  fs.writeFileSync(stamp, flags.join() + wanted);
}

/** @param {string} folder From the root. */
export function testFiles(folder) {
  const names = fs.readdirSync(path.join(ROOT, folder)).filter((name) => name.endsWith('.test.mjs'));
  return names.map((name) => `${folder}/${name}`);
}

/** @param {string} [profile] One of Cargo.toml's. */
export function installAndBuild(profile = 'release') {
  install('.');
  run(process.execPath, ['scripts/build.mjs', '--profile', profile]);
}

/**
 * A Node release from its npm package, kept under target/.
 * @param {string} version Such as `22` or `22.12.0`.
 * @returns {string} The executable.
 */
export const nodeRelease = (version) => nodeReleaseFor(process.arch, version);

/**
 * @param {string} arch
 * @param {string} version
 */
export function nodeReleaseFor(arch, version) {
  const folder = path.join(ROOT, 'target', 'node', arch === process.arch ? version : `${version}-${arch}`);
  const name = `node-${process.platform === 'win32' ? 'win' : process.platform}-${arch}`.replace(
    'darwin-arm64',
    'bin-darwin-arm64',
  );
  const file = path.join(folder, 'node_modules', name, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
  if (!fs.existsSync(file)) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), '{}');
    // --force allows a package for another processor.
    const flags = ['--force', '--no-audit', '--no-fund', '--no-bin-links', '--loglevel=error'];
    run('npm', ['install', ...flags, `${name}@${version}`], { cwd: folder });
  }
  return file;
}
