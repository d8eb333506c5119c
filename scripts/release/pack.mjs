// Makes the tarballs of a release from the addons of every platform, and leaves the checkout as it is.
// Usage: pack.mjs [--tag vVERSION] --repository URL --addons FOLDER --out FOLDER
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { PLATFORMS, addonName } from '../addon/platforms.mjs';
import { ROOT, fail, output } from '../run.mjs';

const text = /** @type {const} */ ({ type: 'string' });
const { tag, repository, addons, out } = parseArgs({
  options: { tag: text, repository: text, addons: text, out: text },
}).values;
if (!repository || !addons || !out)
  fail('Usage: pack.mjs [--tag vVERSION] --repository URL --addons FOLDER --out FOLDER');

/** @param {string} folder From the root. */
const manifestOf = (folder) => JSON.parse(fs.readFileSync(path.join(ROOT, folder, 'package.json'), 'utf8'));

const main = manifestOf('.');
const { version } = main;
const crateVersion = /^version = "(.*)"/m.exec(fs.readFileSync(path.join(ROOT, 'Cargo.toml'), 'utf8'))?.[1];
if (tag && tag !== `v${version}`) fail(`The tag is ${tag}, but package.json is at ${version}.`);
if (crateVersion !== version) fail(`Cargo.toml is at ${crateVersion}, but package.json is at ${version}.`);

const missing = PLATFORMS.map(({ name }) => addonName(name)).filter((file) => !fs.existsSync(path.join(addons, file)));
if (missing.length > 0) fail(`These addons are not in ${addons}: ${missing.join(', ')}.`);

const destination = path.resolve(out);
fs.mkdirSync(destination, { recursive: true });

/**
 * @param {object} manifest
 * @param {string[]} files
 * @param {string} [directory] Where the package is in the repository.
 */
function pack(manifest, files, directory) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'devloader-release-'));
  process.on('exit', () => fs.rmSync(cwd, { recursive: true }));
  for (const file of [...files, path.join(ROOT, 'LICENSE')]) {
    fs.cpSync(file, path.join(cwd, path.basename(file)), { recursive: true });
  }
  // The registry refuses provenance unless this is the repository that the workflow ran in.
  const source = { type: 'git', url: `git+${repository}.git`, directory };
  const published = { ...manifest, version, repository: source };
  fs.writeFileSync(path.join(cwd, 'package.json'), `${JSON.stringify(published, null, 2)}\n`);
  console.log(output('npm', ['pack', '--silent', '--pack-destination', destination], { cwd }));
}

for (const { name } of PLATFORMS) pack(manifestOf(`npm/${name}`), [path.join(addons, addonName(name))], `npm/${name}`);

/** @type {string[]} */
const files = main.files.filter((/** @type {string} */ name) => name !== '*.node');
// The repository's manifest leaves these out, because `npm ci` would look for them before they are published.
const optionalDependencies = Object.fromEntries(PLATFORMS.map(({ name }) => [`${main.name}-${name}`, version]));
pack(
  { ...main, files, optionalDependencies, scripts: undefined, devDependencies: undefined },
  [...files, 'README.md'].map((name) => path.join(ROOT, name)),
);
