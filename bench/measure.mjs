// Times whole processes.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../scripts/run.mjs';

export const median = (/** @type {number[]} */ values) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/**
 * Runs `work` in a new project under bench/, from where the other loaders are found.
 * @template T
 * @param {(root: string) => T} work
 */
export function inProject(work) {
  const root = fs.mkdtempSync(path.join(import.meta.dirname, '.work-'));
  try {
    fs.mkdirSync(path.join(root, 'node_modules/@x'), { recursive: true });
    fs.symlinkSync(ROOT, path.join(root, 'node_modules/@x/devloader'), 'junction');
    return work(root);
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}

/**
 * @param {string[]} line The program and its arguments.
 * @param {string} root
 * @param {{ node: string, isCold?: boolean, cachesCode?: boolean }} how A cold run finds every cache empty.
 */
export function measure([program, ...args], root, { node, isCold, cachesCode }) {
  const cache = path.join(root, 'node_modules/.cache');
  if (isCold) fs.rmSync(cache, { recursive: true, force: true });
  fs.mkdirSync(cache, { recursive: true });
  // Node's variables would change what is measured. With extra certificates, Node 20 takes twice as long to start.
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_'))),
    TMPDIR: cache,
    XDG_CACHE_HOME: cache,
    PATH: [path.dirname(node), process.env.PATH].join(path.delimiter),
    DO_NOT_TRACK: '1',
    NO_COLOR: '1',
    ...(cachesCode && { NODE_COMPILE_CACHE: path.join(cache, 'node') }),
  };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: root, env, encoding: 'utf8' });
  return {
    ms: performance.now() - start,
    megabytes: Number(/VmHWM:\s*(\d+)/.exec(stderr)?.[1]) / 1024,
    output: status === 0 ? stdout : undefined,
    stderr,
  };
}
