// The two ways to install this package.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { PRODUCT, Project, assertHas } from '../support/project.mjs';
import { bin, packedProduct } from './support.mjs';

function install(source, options) {
  const project = new Project(
    {
      'package.json': { type: 'module' },
      'main.ts':
        'const tag = <T,>(value: T) => value;\n@tag class Box { accessor size = 2; }\nconsole.log(new Box().size);',
    },
    { linksProduct: false },
  );
  assertHas(project.run('npm', ['install', '--no-audit', source], options).ok, 'added');
  assert.equal(project.load('main.ts').output, '2');
  assert.equal(project.run(project.path('node_modules/.bin/devloader'), ['main.ts']).output, '2');
  return project;
}

test('from its tarball, with no Rust, and with types for every entry', () => {
  const withoutRust = process.env.PATH.split(path.delimiter).filter(
    (folder) => !fs.existsSync(path.join(folder, 'cargo')),
  );
  const project = install(packedProduct(), {
    env: { PATH: [path.dirname(process.execPath), ...withoutRust].join(path.delimiter) },
  });
  project.write({
    'types.ts': `
      import { passOn, resolve, settings } from '@x/devloader';
      import { compile } from '@x/devloader/api';
      import { createResolver } from '@x/devloader/eslint';
      import preset from '@x/devloader/jest';
      import { withDevloader } from '@x/devloader/metro';
      import devloader from '@x/devloader/vite';
      import DevloaderPlugin from '@x/devloader/webpack';
      export const texts: string[] = [resolve('a', '.', { kind: 'require' }), settings().root, compile('a.ts').code, createResolver().name, preset.resolver, withDevloader({ projectRoot: '.' }).projectRoot, devloader().name];
      export const rest = [passOn, new DevloaderPlugin({ mode: 'dev' }).apply];
      // @ts-expect-error
      resolve(1);`,
  });
  assert.equal(project.node([bin('tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'types.ts']).output, '');
});

test('from a git URL, which builds the addon', () => {
  const repository = new Project({}, { linksProduct: false });
  const isSource = (file) =>
    !/^(target|\.git|node_modules|examples|__test__|.*\.node)$/.test(path.relative(PRODUCT, file));
  fs.cpSync(PRODUCT, repository.root, { recursive: true, filter: isSource });
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Add all'],
  ]) {
    assert.equal(repository.run('git', args).status, 0);
  }
  // The libraries have been compiled there already.
  install(`git+${pathToFileURL(repository.root)}`, {
    timeout: 40 * 60_000,
    env: { CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? path.join(PRODUCT, 'target') },
  });
});
