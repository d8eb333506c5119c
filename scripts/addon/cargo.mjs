// Runs Cargo on this crate, and reports what it made.
import { spawnSync } from 'node:child_process';
import { ROOT, fail } from '../run.mjs';

/**
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {{ library: string | undefined, outFolder: string | undefined }} `outFolder` is build.rs's `OUT_DIR`.
 */
export function cargo(args, env) {
  const { error, status, stdout } = spawnSync(
    'cargo',
    [...args, '--locked', '--message-format=json-render-diagnostics'],
    { cwd: ROOT, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Infinity },
  );
  if (error) {
    fail(`Building devloader from source needs Rust 1.95 or later, from https://rustup.rs (${error.message}).`);
  }
  if (status !== 0) process.exit(1);

  /** @type {{ package_id?: string, target?: { name: string }, filenames?: string[], out_dir?: string }[]} */
  const messages = String(stdout)
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  const crate = messages.find(({ target }) => target?.name === 'devloader');
  return {
    library: crate?.filenames?.find((file) => /\.(so|dylib|dll)$/.test(file)),
    outFolder: messages.find((message) => message.package_id === crate?.package_id && message.out_dir)?.out_dir,
  };
}
