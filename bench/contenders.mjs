// Who runs a workload. Every peer that runs on Node gets the compile cache that we turn on for ourselves.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../scripts/run.mjs';

/** @typedef {{ name: string, line: string[], cachesCode?: boolean }} Contender */

export const COMMAND = path.join(ROOT, 'lib/cli/devloader.cjs');

const LOADERS = { tsx: 'tsx', 'oxc-node': '@oxc-node/core/register', jiti: 'jiti/register' };

/** Their own executables, with no launcher in between. They are installed on Linux x64 only. */
const PROGRAMS = { nub: '@nubjs/nub-linux-x64/bin/nub', bun: '@oven/bun-linux-x64/bin/bun' };

/**
 * The first is the baseline.
 * @param {string} node
 * @param {string} entry
 * @param {string} root
 * @returns {Contender[]}
 */
export function contenders(node, entry, root) {
  /** @type {(name: string, ...line: string[]) => Contender} */
  const peer = (name, ...line) => ({ name, line: [...line, entry], cachesCode: true });
  const programs = Object.entries(PROGRAMS).flatMap(([name, file]) => {
    const program = path.join(import.meta.dirname, 'node_modules', file);
    if (!fs.existsSync(program)) return [];
    fs.chmodSync(program, 0o755);
    return peer(name, program, '--conditions=development');
  });
  const isStrippable = fs.existsSync(path.join(root, 'packages/0/strippable'));
  return [
    { name: 'built', line: [node, 'built.js'] },
    { name: 'cached', line: [node, 'built.js'], cachesCode: true },
    { name: 'devloader', line: [node, '--import', '@x/devloader', entry] },
    { name: 'command', line: [node, COMMAND, entry] },
    ...(isStrippable ? [peer('stripping', node, '--conditions=strippable', '--no-warnings')] : []),
    ...Object.entries(LOADERS).map(([name, preload]) =>
      peer(name, node, '--conditions=development', '--import', preload),
    ),
    ...programs,
  ];
}
