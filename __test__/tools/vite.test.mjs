import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root, until } from '../support/project.mjs';
import { ALL, TWO_PLATFORMS, bin, everyConvention, installed } from './support.mjs';

const config = (more = '') => ({
  ...installed('vite', 'vitest'),
  'vite.config.js': `import devloader from '@x/devloader/vite';
    export default { plugins: [devloader()], build: { lib: { entry: 'src/main.ts', formats: ['es'], fileName: 'main' } }, ${more} };`,
});

const CHANGING = {
  ...root(),
  ...config(),
  ...member(
    'lib',
    { exports: './src/new.ts|./src/old.ts' },
    { 'src/old.ts': "export const name = 'old';", 'src/other.ts': "export const name = 'other';" },
  ),
  'src/main.ts': "import { name } from 'lib';\nconsole.log(`got ${name}`);",
};
const NEW_FILE = { 'packages/lib/src/new.ts': "export const name = 'new';" };
const NEW_MANIFEST = {
  'packages/lib/package.json': { name: 'lib', type: 'module', exports: { development: './src/other.ts' } },
};

for (const pool of ['forks', 'threads']) {
  test(`Vitest in ${pool} reaches source by every convention`, () => {
    const suite = `import { expect, test } from 'vitest';\nimport { all } from './all.js';\ntest('all', () => expect(all).toBe('${ALL}'));`;
    assertHas(
      everyConvention({ ...config(), 'src/a.test.ts': suite }).node([bin('vitest'), 'run', `--pool=${pool}`]).ok,
      '1 passed',
    );
  });
}

test('a development build reaches source by every convention', () => {
  const project = everyConvention(config());
  assertHas(project.node([bin('vite'), 'build', '--mode', 'development']).ok, 'built in');
  assert.equal(project.node(['dist/main.js']).output, ALL);
});

test('a production build takes the production mode, and Vite keeps its conditions', () => {
  const project = new Project({
    ...root(),
    ...config(),
    ...TWO_PLATFORMS,
    'src/main.ts': "import { name } from 'platforms';\nconsole.log(name);",
  });
  const built = (args, env) =>
    project.node([bin('vite'), 'build', ...args], { env }).ok && project.node(['dist/main.js']).output;
  assert.equal(built([]), 'dist/browser.js');
  assert.equal(built(['--mode', 'development']), 'src/browser.ts');
  assert.equal(built([], { DEVLOADER_MODE: 'dev' }), 'src/browser.ts');
});

test('aliases and queries still work, and a missing source is an error', () => {
  const project = new Project({
    ...root(),
    ...config("resolve: { alias: { aliased: 'lib' } }"),
    ...member('lib', FROM_SOURCE, {
      'src/index.ts': "export const name = 'source';",
      'dist/index.js': "export const name = 'stale';",
    }),
    'src/main.ts': "import { name } from 'aliased';\nimport text from 'lib?raw';\nconsole.log(name, text.length);",
  });
  assertHas(project.node([bin('vite'), 'build', '--mode', 'development']).ok, 'built in');
  assert.equal(project.node(['dist/main.js']).output, 'source 29');
  project.remove('packages/lib/src/index.ts');
  project.node([bin('vite'), 'build', '--mode', 'development']).fails('packages/lib/src/index.ts');
});

test('the dev server notices a new file and a changed manifest', async (t) => {
  const project = new Project(CHANGING);
  const running = project.start([bin('vite'), '--host', '127.0.0.1', '--port', '0']);
  t.after(() => running.stop());
  await until(
    () => /http:\S+\//.test(running.text),
    () => running.text,
  );
  const serves = (file) =>
    until(async () => (await (await fetch(`${/http:\S+\//.exec(running.text)}src/main.ts`)).text()).includes(file));
  await serves('/packages/lib/src/old.ts');
  project.write(NEW_FILE);
  await serves('/packages/lib/src/new.ts');
  project.write(NEW_MANIFEST);
  await serves('/packages/lib/src/other.ts');
});

test('so does Vitest in watch mode', async (t) => {
  const project = new Project({
    ...CHANGING,
    'a.test.ts': "import { test } from 'vitest';\nimport './src/main.ts';\ntest('loads', () => {});",
  });
  const running = project.start([bin('vitest'), '--watch']);
  t.after(() => running.stop());
  for (const [seen, change] of [
    ['old', NEW_FILE],
    ['new', NEW_MANIFEST],
    ['other', {}],
  ]) {
    await running.sees(`got ${seen}`);
    await running.sees('Waiting for file changes');
    project.write(change);
  }
});

test('so does a build in watch mode', async (t) => {
  const project = new Project(CHANGING);
  const running = project.start([bin('vite'), 'build', '--mode', 'development', '--watch']);
  t.after(() => running.stop());
  for (const [seen, change] of [
    ['old', NEW_FILE],
    ['new', NEW_MANIFEST],
    ['other', {}],
  ]) {
    await until(
      () => project.node(['dist/main.js']).stdout === `got ${seen}`,
      () => running.text,
    );
    project.write(change);
  }
});
