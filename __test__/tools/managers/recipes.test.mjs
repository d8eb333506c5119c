// The lines that docs/publishing.md gives for a production install, taken from that page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { CLI, FROM_SOURCE, PRODUCT, assertHas, under } from '../../support/project.mjs';
import { MANAGERS, Workspace } from './support.mjs';

const page = fs.readFileSync(path.join(PRODUCT, 'docs/publishing.md'), 'utf8');
const postinstall = JSON.parse(page.match(/"postinstall": (".*")\r?$/m)[1]);
const nodeOptions = page.match(/^node-options=(.*)/m)[1];

/** Installs with no registry, and leads to the build under test. */
const STAND_IN = under('vendor/devloader', {
  'package.json': { name: '@x/devloader', version: '1.0.0', bin: { devloader: 'cli.js' } },
  'index.js': `require(${JSON.stringify(path.join(PRODUCT, 'register.cjs'))});`,
  'cli.js': `#!/usr/bin/env node\nrequire(${JSON.stringify(CLI)});`,
});

const PRODUCTION = {
  npm: ['install', '--omit=dev', '--no-audit'],
  pnpm: ['install', '--prod'],
  yarn: ['workspaces', 'focus', '--all', '--production'],
};

for (const [name, { command, range, files }] of Object.entries(MANAGERS)) {
  const readsNpmrc = command === 'npm' || name === 'pnpm 10';
  const inYaml = () => `${files['pnpm-workspace.yaml']}nodeOptions: ${JSON.stringify(nodeOptions)}\n`;
  const create = () =>
    new Workspace(name, {
      root: {
        conditions: ['development'],
        scripts: { postinstall, source: 'node main.mjs' },
        dependencies: { '@acme/lib': range },
        devDependencies: { '@x/devloader': 'file:./vendor/devloader' },
      },
      lib: { ...FROM_SOURCE, type: 'module', conditionalBin: { tool: './src/index.ts' } },
      libFiles: { 'src/index.ts': "console.log('from source' as string);" },
      files: {
        ...STAND_IN,
        'main.mjs': "import '@acme/lib';",
        ...(readsNpmrc && { '.npmrc': `node-options=${nodeOptions}\n` }),
        ...(!readsNpmrc && command === 'pnpm' && { 'pnpm-workspace.yaml': inYaml() }),
      },
    });

  test(`${name}: a production install survives the recipes`, () => {
    const workspace = create();
    assert.equal(typeof workspace.own(PRODUCTION[command], { cwd: '.' }).ok, 'string');
    assert.deepEqual(
      ['@acme/lib', '@x/devloader'].map((it) => workspace.has(`node_modules/${it}`)),
      [true, false],
    );
  });

  test(`${name}: in a fresh clone they do their work`, () => {
    const workspace = create().install(command === 'npm' ? ['--no-audit'] : []);
    assert.ok(workspace.has('node_modules/.bin/tool'));
    if (command !== 'yarn') assertHas(workspace.own(['run', 'source'], { cwd: '.' }).ok, 'from source');
  });
}
