// The platforms that have a package under npm/.
import { fail } from '../run.mjs';

/** @typedef {{ name: string, target: string }} Platform */

/** What Node's own Linux builds need. */
export const OLDEST_GLIBC = '2.28';

/** @type {Platform[]} */
export const PLATFORMS = [
  { name: 'linux-x64-gnu', target: 'x86_64-unknown-linux-gnu' },
  { name: 'linux-x64-musl', target: 'x86_64-unknown-linux-musl' },
  { name: 'linux-arm64-gnu', target: 'aarch64-unknown-linux-gnu' },
  { name: 'linux-arm64-musl', target: 'aarch64-unknown-linux-musl' },
  { name: 'darwin-x64', target: 'x86_64-apple-darwin' },
  { name: 'darwin-arm64', target: 'aarch64-apple-darwin' },
  { name: 'win32-x64-msvc', target: 'x86_64-pc-windows-msvc' },
  { name: 'win32-arm64-msvc', target: 'aarch64-pc-windows-msvc' },
];

/** @param {string} platform */
export const addonName = (platform) => `devloader.${platform}.node`;

/** @param {string} wanted Its name, or Rust's. */
export function platformNamed(wanted) {
  const platform = PLATFORMS.find(({ name, target }) => wanted === name || wanted === target);
  return platform ?? fail(`${wanted} is not one of: ${PLATFORMS.map(({ name }) => name).join(', ')}.`);
}

/** @returns {string} */
export function hostPlatform() {
  const base = `${process.platform}-${process.arch}`;
  if (process.platform === 'win32') return `${base}-msvc`;
  if (process.platform !== 'linux') return base;
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  return `${base}-${report.header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}
