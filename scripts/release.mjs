// Puts each built addon into its platform package, and makes those the optional dependencies of this one.
// They are not listed in the repository, because `npm ci` would look for them before they are published.
import fs from 'node:fs';
import path from 'node:path';
import { PLATFORMS } from './platforms.mjs';
import { ROOT } from './run.mjs';

/**
 * @param {string} file
 * @param {(manifest: any) => object} change
 */
function edit(file, change) {
  const manifest = JSON.parse(fs.readFileSync(file, 'utf8'));
  fs.writeFileSync(file, `${JSON.stringify({ ...manifest, ...change(manifest) }, null, 2)}\n`);
}

const addonOf = (/** @type {string} */ name) => `devloader.${name}.node`;
const missing = PLATFORMS.map(({ name }) => addonOf(name)).filter((file) => !fs.existsSync(path.join(ROOT, file)));
if (missing.length > 0) throw new Error(`These addons have not been built: ${missing.join(', ')}.`);

edit(path.join(ROOT, 'package.json'), ({ version }) => {
  for (const { name } of PLATFORMS) {
    const folder = path.join(ROOT, 'npm', name);
    fs.renameSync(path.join(ROOT, addonOf(name)), path.join(folder, addonOf(name)));
    fs.copyFileSync(path.join(ROOT, 'LICENSE'), path.join(folder, 'LICENSE'));
    edit(path.join(folder, 'package.json'), () => ({ version }));
  }
  return {
    optionalDependencies: Object.fromEntries(PLATFORMS.map(({ name }) => [`@x/devloader-${name}`, version])),
    scripts: undefined,
  };
});
