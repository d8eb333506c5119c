'use strict';

// The rest of the search for the addon, when it is not the first file tried, and the error if that fails too.

const { existsSync } = require('node:fs');
const { join } = require('node:path');

/**
 * @template Addon
 * @param {string} packageFolder
 * @param {string[]} platforms
 * @param {(file: string) => Addon} open
 * @param {any} firstError
 * @returns {Addon}
 */
function search(packageFolder, platforms, open, firstError) {
  if (firstError.code === 'ERR_DLOPEN_DISABLED') throw notAllowed(firstError);
  const failures = [];
  for (const platform of platforms) {
    const file = `devloader.${platform}.node`;
    for (const find of [() => join(packageFolder, file), () => inPlatformPackage(platform, file)]) {
      try {
        const found = find();
        if (found && existsSync(found)) return open(found);
      } catch (error) {
        failures.push(/** @type {Error} */ (error));
      }
    }
  }
  const reason = failures.length > 0 ? failures[0].message : `there is no addon for ${platforms.join(' or ')}`;
  throw addonError(
    `devloader could not load its native addon: ${reason}.\n` +
      `In a checkout, run "npm run build" in ${packageFolder}, which needs Rust. Otherwise install @x/devloader again ` +
      'on this machine: from a registry with its optional dependencies, from a tarball packed for this platform, or ' +
      'from its git URL with its "prepare" script allowed.',
    new AggregateError([firstError, ...failures], 'Every attempt failed'),
  );
}

/**
 * @param {string} platform
 * @param {string} file
 */
function inPlatformPackage(platform, file) {
  const name = `@x/devloader-${platform}`;
  let manifest;
  try {
    manifest = require.resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
  const [found, wanted] = [require(manifest).version, require('../package.json').version];
  if (found !== wanted) throw new Error(`${name} is at ${found}, but @x/devloader is at ${wanted}`);
  return join(manifest, '..', file);
}

/** @param {unknown} cause */
function notAllowed(cause) {
  const remedy = process.permission
    ? 'Under the permission model, start Node with --allow-addons, with --allow-fs-read for the project and for devloader, and before Node 22.22.3 with --allow-worker'
    : 'Start Node without --no-addons';
  return addonError(
    `devloader is a native addon, and this process may not load one. ${remedy}, or take devloader out of NODE_OPTIONS for this process.`,
    cause,
  );
}

/**
 * @param {string} message
 * @param {unknown} cause
 */
function addonError(message, cause) {
  return Object.assign(new Error(message, { cause }), { code: 'ERR_DEVLOADER_ADDON' });
}

module.exports = { search, notAllowed };
