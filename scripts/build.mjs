// Builds the addon and puts it beside package.json. Usage: build.mjs [--profile NAME] [--target TRIPLE]
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { cargo } from './cargo.mjs';
import { PLATFORMS, hostPlatform } from './platforms.mjs';
import { ROOT, fail } from './run.mjs';

const { values } = parseArgs({
  options: { profile: { type: 'string', default: 'release' }, target: { type: 'string' } },
});
const platform = values.target ? PLATFORMS.find(({ target }) => target === values.target)?.name : hostPlatform();
if (!platform) fail(`${values.target} is not one of: ${PLATFORMS.map(({ target }) => target).join(', ')}.`);

const flags = ['--profile', values.profile, ...(values.target ? ['--target', values.target] : [])];
// musl links statically by default, and a static library cannot be loaded.
const rustflags = platform.endsWith('musl')
  ? { RUSTFLAGS: `${process.env.RUSTFLAGS ?? ''} -C target-feature=-crt-static` }
  : {};
const { library = fail('Cargo did not report the library that it built.') } = cargo(['build', ...flags], rustflags);

// A running process may have the old file mapped, so it is replaced and never written over.
const addon = path.join(ROOT, `devloader.${platform}.node`);
if (!fs.existsSync(addon) || !fs.readFileSync(addon).equals(fs.readFileSync(library))) {
  fs.copyFileSync(library, `${addon}.${process.pid}`);
  fs.renameSync(`${addon}.${process.pid}`, addon);
}
