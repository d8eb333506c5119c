// The recipe of docs/tools.md, beside the trap that it avoids.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRODUCT, Project, assertHas, member } from '../../support/project.mjs';
import { OFFLINE, OWN_ROOT, withOldBuild } from '../support.mjs';

const TURBO = path.join(import.meta.dirname, 'node_modules/turbo/bin/turbo');
const manual = fs.readFileSync(path.join(PRODUCT, 'docs/tools.md'), 'utf8');
const RECIPE = JSON.parse(/## Turborepo[^]*?```json\s([^]*?)```/.exec(manual)[1]);
const EDIT = { 'packages/lib/src/index.ts': "export const name = 'edited';" };

function workspace(config) {
  const project = new Project({
    'package.json': { ...OWN_ROOT['package.json'], packageManager: 'npm@10.0.0' },
    'package-lock.json': { lockfileVersion: 3, packages: {} },
    'turbo.json': config,
    '.gitignore': '.turbo\nnode_modules\n',
    ...withOldBuild('lib'),
    ...member(
      'app',
      { dependencies: { lib: '*' }, scripts: { test: 'node --import @x/devloader main.ts' } },
      { 'main.ts': "import { name } from 'lib';\nconsole.log(`got ${name}`);" },
    ),
  });
  const run = (env) => project.node([TURBO, 'run', 'test', '--cache=local:rw'], { env: { ...OFFLINE, ...env } }).ok;
  const findings = () => project.devloader(['doctor']).stdout.match(/turbo-[a-z-]+/g) ?? [];
  return { project, run, findings };
}

test('without the recipe, Turborepo replays old output and drops the mode, and doctor says so', () => {
  const { project, run, findings } = workspace({ tasks: { test: {} } });
  assertHas(run({ DEVLOADER_MODE: 'production' }), 'got source');
  project.write(EDIT);
  assertHas(run(), /cache hit[^]*got source/);
  assert.ok(findings().includes('turbo-stale-cache'));
});

test('with it, an edit to a dependency and a change of mode each run the task again', () => {
  const { project, run, findings } = workspace(RECIPE);
  assertHas(run(), 'got source');
  assertHas(run(), /app:test: cache hit/);
  project.write(EDIT);
  assertHas(run(), 'got edited');
  assertHas(run({ DEVLOADER_MODE: 'production' }), 'got built');
  assert.deepEqual(findings(), []);
});
