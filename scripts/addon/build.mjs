// Builds the addon.
import fs from 'node:fs';
import path from 'node:path';
import { wheels } from '../python.mjs';
import { ROOT, fail } from '../run.mjs';
import { cargo } from './cargo.mjs';
import { checkLinkage } from './linkage.mjs';
import { OLDEST_GLIBC, addonName, hostPlatform } from './platforms.mjs';

/**
 * @param {object} options
 * @param {string} options.profile One of Cargo.toml's.
 * @param {import('./platforms.mjs').Platform} [options.platform] Given, the addon is made to load wherever Node does on
 *   that platform. Otherwise it is for this machine.
 * @param {string} [options.folder] Where it goes.
 * @param {NodeJS.ProcessEnv} [options.env] For Cargo.
 */
export function buildAddon({ profile, platform, folder = ROOT, env }) {
  const name = platform?.name ?? hostPlatform();
  const library = platform?.name.startsWith('linux')
    ? buildWithZig(profile, platform.target, env)
    : buildLibrary(['build', '--profile', profile, ...(platform ? ['--target', platform.target] : [])], env);
  if (platform) checkLinkage(library, name);
  placeAddon(library, name, folder);
}

/**
 * @param {string[]} args Cargo's.
 * @param {NodeJS.ProcessEnv} [env]
 */
export function buildLibrary(args, env) {
  return cargo(args, env).library ?? fail('Cargo did not report the library that it built.');
}

/**
 * @param {string} library
 * @param {string} name The platform's.
 */
export function placeAddon(library, name, folder = ROOT) {
  // A running process may have the old file mapped, so it is replaced and never written over.
  const addon = path.join(folder, addonName(name));
  if (fs.existsSync(addon) && fs.readFileSync(addon).equals(fs.readFileSync(library))) return;
  fs.copyFileSync(library, `${addon}.${process.pid}`);
  fs.renameSync(`${addon}.${process.pid}`, addon);
}

/**
 * The system's linker would ask for the system's glibc. Zig's can ask for an older one, or for musl.
 * @param {string} profile
 * @param {string} target
 * @param {NodeJS.ProcessEnv} [env]
 */
function buildWithZig(profile, target, env) {
  const tools = wheels(['cargo-zigbuild==0.24.1', 'ziglang==0.15.2']);
  const PATH = [path.join(tools, 'bin'), path.join(tools, 'ziglang'), process.env.PATH].join(path.delimiter);
  const withGlibc = target.endsWith('gnu') ? `${target}.${OLDEST_GLIBC}` : target;
  return buildLibrary(['zigbuild', '--profile', profile, '--target', withGlibc], { ...env, PATH, PYTHONPATH: tools });
}
