// Checks, on the built file, that an addon asks no more of a system than Node does.
import fs from 'node:fs';
import { fail, output } from '../run.mjs';
import { OLDEST_GLIBC } from './platforms.mjs';

/**
 * Ends this script if the addon would not load on some system that runs Node.
 * @param {string} file
 * @param {string} platform
 */
export function checkLinkage(file, platform) {
  const needs = platform.startsWith('linux')
    ? linuxNeeds(file, platform.endsWith('musl'))
    : platform.startsWith('win32')
      ? windowsNeeds(file)
      : [];
  if (needs.length > 0) fail(`${file} needs what Node for ${platform} does not: ${[...new Set(needs)].join(', ')}.`);
}

/**
 * @param {string} file
 * @param {boolean} isMusl
 */
function linuxNeeds(file, isMusl) {
  const listing = output('readelf', ['--wide', '--version-info', '--dyn-syms', file], {
    env: { ...process.env, LC_ALL: 'C' },
  });
  const versions = listing.match(/(?<=Name: )GLIBC_\S+/g) ?? [];
  if (isMusl) return versions;
  const isNewer = (/** @type {string} */ version) =>
    version.localeCompare(`GLIBC_${OLDEST_GLIBC}`, 'en', { numeric: true }) > 0;
  // A function that the old glibc lacks links all the same, with no version, and fails when the addon is loaded.
  const unversioned = listing.match(/(?<=GLOBAL +\w+ +UND )\w+$/gm) ?? [];
  return [...versions.filter(isNewer), ...unversioned.filter((name) => !/^(napi|node_api|uv)_/.test(name))];
}

/** @param {string} file */
function windowsNeeds(file) {
  return fs.readFileSync(file, 'latin1').match(/\b(vcruntime|msvcp)\d+\w*\.dll/gi) ?? [];
}
