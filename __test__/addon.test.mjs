// Finding the addon where an install leaves it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRODUCT, Project } from './support/project.mjs';

const ADDON = fs.readdirSync(PRODUCT).find((name) => name.endsWith('.node'));
const PLATFORM_PACKAGE = `devloader-${ADDON.split('.')[1]}`;
const { version: VERSION } = JSON.parse(fs.readFileSync(path.join(PRODUCT, 'package.json'), 'utf8'));

/** A project with this package in the folder `scope`, and the addon in the package `holder` beside it. */
function installed(scope, holder, version = VERSION) {
  const project = new Project(
    { 'main.ts': 'console.log(42 as number);', [`${scope}/${holder}/package.json`]: { version } },
    { linksProduct: false },
  );
  for (const name of ['package.json', 'register.cjs', 'loader.mjs', 'lib']) {
    fs.cpSync(path.join(PRODUCT, name), project.path(`${scope}/devloader/${name}`), { recursive: true });
  }
  fs.copyFileSync(path.join(PRODUCT, ADDON), project.path(`${scope}/${holder}/${ADDON}`));
  return project.node(['--require', `./${scope}/devloader/register.cjs`, 'main.ts']);
}

for (const holder of ['devloader', PLATFORM_PACKAGE]) {
  test(`in ${holder}, at a path of more than 260 characters`, () => {
    assert.equal(installed(`${'a-long-folder-name/'.repeat(14)}node_modules/@x`, holder).output, '42');
  });
}

test('a platform package of another version is refused', () => {
  installed('node_modules/@x', PLATFORM_PACKAGE, '0.0.1').fails(`is at 0.0.1, but @x/devloader is at ${VERSION}`);
});
