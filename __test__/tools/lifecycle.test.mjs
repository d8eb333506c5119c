// One workspace, from `init` to an install of what it published.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { Project, assertHas, member, root, until } from '../support/project.mjs';
import { bin } from './support.mjs';

async function startRegistry(t) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const url = `http://127.0.0.1:${probe.address().port}/`;
  await once(probe.close(), 'close');
  const config = {
    storage: './storage',
    uplinks: {},
    web: { enable: false },
    packages: { '**': { access: '$all', publish: '$all' } },
  };
  const running = new Project({ 'config.json': config }, { linksProduct: false }).start([
    bin('verdaccio'),
    '--config',
    'config.json',
    '--listen',
    url,
  ]);
  t.after(() => running.stop('SIGKILL'));
  await until(
    () =>
      fetch(`${url}-/ping`).then(
        ({ ok }) => ok,
        () => false,
      ),
    () => running.text,
  );
  return { url, npmrc: `registry=${url}\n${url.slice('http:'.length)}:_authToken=unused\n` };
}

const library = (name, manifest, files) =>
  member(
    name,
    {
      license: 'MIT',
      files: ['dist'],
      exports: { development: './src/index.ts', types: './dist/index.d.ts', default: './dist/index.js' },
      ...manifest,
    },
    {
      'tsconfig.json': {
        extends: '../../tsconfig.base.json',
        references: name === 'greeter' ? [{ path: '../words' }] : [],
      },
      ...files,
    },
  );

test('init, run from source, build, publish, install', async (t) => {
  const registry = await startRegistry(t);
  const project = new Project({
    ...root({}),
    '.npmrc': registry.npmrc,
    'tsconfig.base.json': {
      compilerOptions: {
        module: 'nodenext',
        composite: true,
        strict: true,
        types: [],
        rootDir: '${configDir}/src',
        outDir: '${configDir}/dist',
        tsBuildInfoFile: '${configDir}/.tsbuildinfo',
      },
    },
    ...library('words', {}, { 'src/index.ts': "export enum Word { Hello = 'hello' }" }),
    ...library(
      'greeter',
      {
        dependencies: { words: 'workspace:^' },
        conditionalBin: { greet: { development: './src/cli.ts', default: './dist/cli.js' } },
        scripts: Object.fromEntries(
          ['prepublishOnly', 'prepack', 'postpack', 'publish', 'postpublish'].map((name) => [
            name,
            `echo ${name} >> ../../scripts.log`,
          ]),
        ),
      },
      {
        'src/index.ts':
          "import { Word } from 'words';\nexport const greet = (name: string): string => `${Word.Hello} ${name}`;",
        'src/cli.ts':
          "#!/usr/bin/env node\nimport { greet } from './index.js';\nconsole.log(greet(import.meta.url.slice(-2)));",
      },
    ),
  });
  // The user's own settings could send a scope elsewhere.
  const env = { npm_config_registry: registry.url, npm_config_userconfig: project.path('../user.npmrc') };
  const greeter = { cwd: 'packages/greeter', env };

  assertHas(project.devloader(['init']).output, 'Changed tsconfig.base.json');
  assert.equal(project.devloader(['doctor']).status, 0);
  assert.equal(project.devloader(['run', 'greet']).output, 'hello ts');
  assertHas(project.devloader(['stub']).output, 'Stubbed');
  project.devloader(['publish', '--ignore-scripts'], greeter).fails('is a stub');

  assert.equal(project.node([bin('tsc'), '--build', 'packages/greeter']).output, '');
  assert.equal(project.devloader(['doctor']).output, '');
  const tarball = project.devloader(['pack', '--ignore-scripts', '--pack-destination', '../..'], greeter).output;
  assertHas(project.node([bin('publint'), 'run', '--level', 'warning', '--strict', tarball], greeter).ok, 'All good');

  const written = project.read('packages/greeter/package.json');
  assertHas(project.devloader(['publish'], { cwd: 'packages/words', env }).ok, '+ words@1.0.0');
  assertHas(project.devloader(['publish', '--tag', 'next'], greeter).ok, '+ greeter@1.0.0');
  assert.equal(project.read('packages/greeter/package.json'), written);
  assert.equal(project.read('scripts.log'), 'prepublishOnly\nprepack\npostpack\npublish\npostpublish\n');

  const { versions, 'dist-tags': tags } = await (await fetch(`${registry.url}greeter`)).json();
  const { exports, bin: bins, dependencies, conditionalBin } = versions[tags.next];
  assert.deepEqual(
    { exports, bins, dependencies, conditionalBin },
    {
      exports: { types: './dist/index.d.ts', default: './dist/index.js' },
      bins: { greet: 'dist/cli.js' },
      dependencies: { words: '^1.0.0' },
      conditionalBin: undefined,
    },
  );

  const elsewhere = new Project({ 'package.json': {} }, { linksProduct: false });
  assertHas(
    elsewhere.run('npm', ['install', '--no-audit', '--cache', '../cache', 'greeter@next'], { env }).ok,
    'added 2 packages',
  );
  assert.equal(
    elsewhere.node(['--input-type=module', '-e', "import { greet } from 'greeter'; console.log(greet('import'))"])
      .output,
    'hello import',
  );
  assert.equal(elsewhere.node(['-p', "require('greeter').greet('require')"]).output, 'hello require');
  assert.equal(elsewhere.run(elsewhere.path('node_modules/.bin/greet'), []).output, 'hello js');
});
