// What the cross tests take from Debian 12's packages.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, fail, output, run } from '../run.mjs';

fs.mkdirSync(path.join(ROOT, 'target/platforms'), { recursive: true });
export const CACHE = fs.realpathSync(path.join(ROOT, 'target/platforms'));

/**
 * A folder in the cache, which `fill` makes the first time.
 * @param {string} name
 * @param {(folder: string) => void} fill
 */
export function cached(name, fill) {
  const folder = path.join(CACHE, name);
  const stamp = path.join(folder, '.installed');
  if (!fs.existsSync(stamp)) {
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });
    fill(folder);
    fs.writeFileSync(stamp, '');
  }
  return folder;
}

/** @param {string[]} args */
function aptGetAsRoot(...args) {
  const [command, ...rest] = [...(process.getuid?.() === 0 ? [] : ['sudo']), 'apt-get', '-qq', ...args];
  run(command, rest, { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
}

/** @param {string[]} names */
export function installPackages(...names) {
  const { error, stdout } = spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}\n', ...names]);
  if (error) fail('The cross tests take their tools from Debian 12, and run there on x64.');
  if (String(stdout).match(/^installed$/gm)?.length === names.length) return;
  aptGetAsRoot('update');
  aptGetAsRoot('install', '--yes', '--no-install-recommends', ...names);
}

/**
 * Names `suite` on the mirror that the system uses.
 * @param {string} folder
 * @param {string} suite
 */
function writeSourceList(folder, suite) {
  const mirrors = output('apt-get', [
    'indextargets',
    '--format',
    '$(REPO_URI)',
    'Codename: bookworm',
    'Origin: Debian',
  ]);
  const file = path.join(folder, 'sources.list');
  fs.writeFileSync(file, `deb ${mirrors.split('\n')[0]} ${suite} main\n`);
  return file;
}

/**
 * Unpacks packages that cannot be installed beside the system's.
 * @param {string} folder
 * @param {string} architecture
 * @param {string[]} names
 * @param {{ dependencies?: RegExp, suite?: string }} [options] Those to take too, and another release of Debian.
 */
export function unpackPackages(folder, architecture, names, { dependencies, suite } = {}) {
  const work = path.join(folder, 'apt');
  fs.mkdirSync(path.join(work, 'partial'), { recursive: true });
  const settings = [
    `APT::Architecture=${architecture}`,
    `APT::Architectures=${architecture}`,
    `Dir::State::Lists=${work}`,
    `Dir::Cache=${work}`,
    'Dir::State::status=/dev/null',
    ...(suite ? [`Dir::Etc::SourceList=${writeSourceList(folder, suite)}`, 'Dir::Etc::SourceParts=/dev/null'] : []),
  ].flatMap((setting) => ['-o', setting]);
  run('apt-get', [...settings, '-qq', 'update']);
  const tree = dependencies ? output('apt-cache', [...settings, 'depends', '--recurse', '--important', ...names]) : '';
  const wanted = new Set([...names, ...tree.split('\n').filter((name) => dependencies?.test(name))]);
  run('apt-get', [...settings, '-qq', 'download', ...wanted], { cwd: work });
  for (const name of fs.readdirSync(work).filter((file) => file.endsWith('.deb'))) {
    run('dpkg', ['--extract', path.join(work, name), folder]);
  }
  fs.rmSync(work, { recursive: true });
}

/**
 * Debian's Rust comes with the standard library's source, which Cargo then compiles for any target.
 * @returns {{ rustc: string, library: string, env: NodeJS.ProcessEnv }}
 */
export function crossCompiler() {
  installPackages('binutils', 'libedit2', 'libxml2', 'libz3-4');
  const folder = cached('rust', (into) =>
    unpackPackages(into, 'amd64', ['rustc-web', 'rust-web-src'], { dependencies: /^(libstd-rust-web|libllvm)/ }),
  );
  const rustc = path.join(folder, 'usr/bin/rustc');
  const env = {
    RUSTC: rustc,
    RUSTC_BOOTSTRAP: '1',
    LD_LIBRARY_PATH: path.join(folder, 'usr/lib/x86_64-linux-gnu'),
    CARGO_UNSTABLE_BUILD_STD: 'std,panic_unwind',
    CARGO_TARGET_DIR: path.join(CACHE, 'build'),
  };
  return { rustc, library: path.join(folder, 'usr/lib/rustlib/src/rust/library'), env };
}
