// The two ways to install this package.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { addonName, hostPlatform } from '../../scripts/addon/platforms.mjs';
import { copyOfCheckout } from '../support/checkout.mjs';
import { PRODUCT, Project, assertHas } from '../support/project.mjs';
import { bin, packedProduct } from './support.mjs';

const NPM_12 = path.join(import.meta.dirname, 'managers/node_modules/npm12/bin/npm-cli.js');

/** @param {(project: Project) => string} add Installs this package, and returns what npm printed. */
function install(add) {
  const project = new Project(
    {
      'package.json': { type: 'module' },
      'main.ts': `
        const tag = <T,>(value: T) => value;
        @tag class Box { accessor size = 2; }
        console.log(new Box().size);`,
    },
    { linksProduct: false },
  );
  assertHas(add(project), 'added');
  assert.equal(project.load('main.ts').output, '2');
  assert.equal(project.run(project.path('node_modules/.bin/devloader'), ['main.ts']).output, '2');
  return project;
}

test('from its tarball, with no Rust, and with types for every entry', () => {
  const withoutRust = process.env.PATH.split(path.delimiter).filter(
    (folder) => !fs.existsSync(path.join(folder, 'cargo')),
  );
  const env = { PATH: [path.dirname(process.execPath), ...withoutRust].join(path.delimiter) };
  const project = install((user) => user.run('npm', ['install', '--no-audit', packedProduct()], { env }).ok);
  const { exports } = JSON.parse(project.read('node_modules/@x/devloader/package.json'));
  for (const file of Object.values(exports).flatMap((entry) =>
    typeof entry === 'string' ? entry : Object.values(entry),
  )) {
    assert.ok(project.has(`node_modules/@x/devloader/${file}`), `${file} is exported but not packed`);
  }
  project.write({
    'types.ts': `
      import { passOn, resolve, settings } from '@x/devloader';
      import { compile } from '@x/devloader/api';
      import { createResolver } from '@x/devloader/eslint';
      import preset from '@x/devloader/jest';
      import { withDevloader } from '@x/devloader/metro';
      import devloader from '@x/devloader/vite';
      import DevloaderPlugin from '@x/devloader/webpack';
      import esbuild from '@x/devloader/esbuild';
      import rollup from '@x/devloader/rollup';
      import RspackPlugin from '@x/devloader/rspack';
      import * as next from '@x/devloader/next';
      export const others = [esbuild().name, rollup().name, new RspackPlugin().apply, next];
      export const texts: string[] = [resolve('a', '.', { kind: 'require' }), settings().root, compile('a.ts').code, createResolver().name, preset.resolver, withDevloader({ projectRoot: '.' }).projectRoot, devloader().name];
      export const rest = [passOn, new DevloaderPlugin({ mode: 'dev' }).apply];
      // @ts-expect-error
      resolve(1);`,
  });
  assert.equal(project.node([bin('tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'types.ts']).output, '');
});

test('from a git URL, which builds the addon fully optimised, and which npm 12 has to be told to allow', () => {
  // Minutes of compiling must not starve the tests that run beside this one.
  os.setPriority(os.constants.priority.PRIORITY_LOW);
  const repository = copyOfCheckout();
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Add all'],
  ]) {
    assert.equal(repository.run('git', args).status, 0);
  }
  const url = `git+${pathToFileURL(repository.root)}`;
  // Libraries that have been compiled there are used again.
  const CARGO_TARGET_DIR = process.env.CARGO_TARGET_DIR ?? path.join(PRODUCT, 'target');
  const project = install((user) => {
    user.node([NPM_12, 'install', url]).fails('EALLOWGIT');
    user.write({ '.npmrc': 'allow-git=root\naudit=false\n' });
    return user.node([NPM_12, 'install', url], { timeout: 40 * 60_000, env: { CARGO_TARGET_DIR } }).ok;
  });
  const addon = fs.readFileSync(project.path(`node_modules/@x/devloader/${addonName(hostPlatform())}`));
  const library = { darwin: 'libdevloader.dylib', win32: 'devloader.dll' }[process.platform] ?? 'libdevloader.so';
  assert.ok(addon.equals(fs.readFileSync(path.join(CARGO_TARGET_DIR, 'release', library))));
});
