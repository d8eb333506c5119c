// Tools that are published as Python wheels, kept under target/.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run } from './run.mjs';

/**
 * @param {string[]} requirements Each with its exact version.
 * @param {string[]} flags For pip.
 * @returns {string} The folder that they are in. Their commands are in its `bin`.
 */
export function wheels(requirements, ...flags) {
  const folder = path.join(ROOT, 'target/wheels', [...requirements, ...flags].join('_').replace(/[^\w.]+/g, '-'));
  const stamp = path.join(folder, '.installed');
  if (!fs.existsSync(stamp)) {
    fs.rmSync(folder, { recursive: true, force: true });
    const quietly = ['--quiet', '--disable-pip-version-check', '--no-compile'];
    run(
      'python3',
      [
        '-m',
        'pip',
        'install',
        ...quietly,
        '--only-binary=:all:',
        '--no-deps',
        '--target',
        folder,
        ...flags,
        ...requirements,
      ],
      {
        env: { ...process.env, PIP_ROOT_USER_ACTION: 'ignore' },
      },
    );
    fs.writeFileSync(stamp, '');
  }
  return folder;
}
