// npm runs this before it packs, when it installs this package from git, and on `npm install` in a clone.
// Only the last makes an addon that stays here, so only the last takes the quick build.
import fs from 'node:fs';
import path from 'node:path';
import { buildAddon } from './addon/build.mjs';
import { ROOT } from './run.mjs';

const { npm_command: command, INIT_CWD: startFolder, _PACOTE_NO_PREPARE_: gitDependencies } = process.env;
const isInstallInClone =
  (command === 'install' || command === 'ci') &&
  !gitDependencies &&
  startFolder === ROOT &&
  fs.existsSync(path.join(ROOT, '.git'));
buildAddon({ profile: isInstallInClone ? 'quick' : 'release' });
