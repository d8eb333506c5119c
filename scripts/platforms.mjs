// The platforms that have a package under npm/.

export const PLATFORMS = [
  { name: 'linux-x64-gnu', target: 'x86_64-unknown-linux-gnu' },
  { name: 'linux-x64-musl', target: 'x86_64-unknown-linux-musl' },
  { name: 'linux-arm64-gnu', target: 'aarch64-unknown-linux-gnu' },
  { name: 'linux-arm64-musl', target: 'aarch64-unknown-linux-musl' },
  { name: 'darwin-x64', target: 'x86_64-apple-darwin' },
  { name: 'darwin-arm64', target: 'aarch64-apple-darwin' },
  { name: 'win32-x64-msvc', target: 'x86_64-pc-windows-msvc' },
];

/** @returns {string} */
export function hostPlatform() {
  const base = `${process.platform}-${process.arch}`;
  if (process.platform === 'win32') return `${base}-msvc`;
  if (process.platform !== 'linux') return base;
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  return `${base}-${report.header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}
