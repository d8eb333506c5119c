// What Vite and Vitest have beyond the suite for every bundler.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { Project, assertHas, until } from '../support/project.mjs';
import {
  ALL,
  CHANGING,
  OWN_ROOT,
  age,
  everyConvention,
  followChanges,
  installedFrom,
  unbuilt,
  versionOf,
  withOldBuild,
} from './support.mjs';

export const viteConfig = (more = '', options = '') => ({
  'vite.config.js': `
    import devloader from '@x/devloader/vite';
    export default { plugins: [devloader(${options})], ${more} };`,
});

const LIBRARY = "build: { lib: { entry: 'src/main.ts', formats: ['es'], fileName: 'main' } }";

export function describeVite(modules) {
  const tools = installedFrom(modules, 'vite', 'vitest');
  const vite = path.join(modules, 'vite/bin/vite.js');
  const vitest = path.join(modules, 'vitest/vitest.mjs');
  const workspace = (files) => new Project({ ...OWN_ROOT, ...tools, ...files });

  describe(`Vite ${versionOf(modules, 'vite')}`, () => {
    test('DEVLOADER_MODE decides over the command, and a query is kept', () => {
      const project = workspace({
        ...viteConfig(LIBRARY),
        ...withOldBuild('lib'),
        'src/main.ts': `
          import { name } from 'lib';
          import text from 'lib?raw';
          console.log(name, text.slice(0, 4));`,
      });
      assertHas(project.node([vite, 'build'], { env: { DEVLOADER_MODE: 'dev' } }).ok, 'built in');
      assert.equal(project.node(['dist/main.js']).output, 'source enum');
    });

    test('a worker gets the source, and a stale build is named once for page and worker', () => {
      const project = workspace({
        ...viteConfig('build: { modulePreload: false }'),
        ...unbuilt('lib'),
        ...withOldBuild('stale'),
        'index.html': '<script type="module" src="/page.js"></script>',
        'page.js': `
          import { name } from 'stale';
          new Worker(new URL('./worker.js', import.meta.url), { type: 'module', name: 'a' }).postMessage(name);`,
        'worker.js': `
          import { name } from 'lib';
          import { name as other } from 'stale';
          console.log(name, other);`,
      });
      age(project, 'packages/stale/dist/index.js');
      const { ok, stderr } = project.node([vite, 'build']);
      assert.equal(`${ok}${stderr}`.split('is older than').length, 2, stderr);
      const worker = fs.readdirSync(project.path('dist/assets')).find((file) => file.startsWith('worker'));
      assert.equal(project.node([`dist/assets/${worker}`]).output, 'source built');
    });

    test('a server build keeps to ssr.external', () => {
      const project = workspace({
        ...viteConfig("ssr: { external: ['kept'] }"),
        ...unbuilt('lib'),
        ...unbuilt('kept'),
        'src/main.ts': `
          import { name } from 'lib';
          import { name as kept } from 'kept';
          console.log(name, kept);`,
      });
      assertHas(project.node([vite, 'build', '--ssr', 'src/main.ts']).ok, 'built in');
      assertHas(project.read('dist/main.js'), 'from "kept"');
      assert.equal(project.load('dist/main.js').output, 'source source');
    });

    for (const file of ['vite.config.ts', 'vite.config.cts']) {
      test(`under the loader, ${file} imports the source of packages, built or not`, () => {
        const project = workspace({
          ...unbuilt('lib'),
          ...withOldBuild('stale'),
          'index.html': '<p>',
          'helper.ts': "export { name as other } from 'stale';",
          [file]: `
            import { name } from 'lib';
            import { other } from './helper';
            console.log(name, other);
            export default {};`,
        });
        const args = ['exec', '--', process.execPath, vite, 'build', '--logLevel', 'error'];
        assert.equal(project.devloader(args).output, 'source source');
      });
    }

    test('with no loader, a config that runs a stale build is told so', () => {
      const project = workspace({
        ...withOldBuild('stale'),
        'index.html': '<p>',
        'vite.config.js': `import 'stale';${viteConfig()['vite.config.js']}`,
      });
      assert.equal(project.node([vite, 'build', '--logLevel', 'warn']).output, '');
      age(project, 'packages/stale/dist/index.js');
      assertHas(project.node([vite, 'build']).stderr, /stale, which is older than its source.*devloader exec/);
    });

    test('the dev server notices an edit, a new file and a changed manifest', async (t) => {
      const project = workspace({ ...CHANGING, ...viteConfig() });
      const running = project.start([vite, '--host', '127.0.0.1', '--port', '0']);
      t.after(() => running.stop());
      await until(
        () => /http:\S+\//.test(running.text),
        () => running.text,
      );
      const served = async (file) => (await fetch(new URL(file, /http:\S+\//.exec(running.text)[0]))).text();
      const shows = async (name) => {
        const [, imported] = /from "(.*?)"/.exec(await served('src/main.ts')) ?? [];
        return imported && new RegExp(`name = ["']${name}`).test(await served(imported));
      };
      await followChanges(project, shows, () => running.text);
    });
  });

  describe(`Vitest ${versionOf(modules, 'vitest')}`, () => {
    const suite = (specifier) => `
      import { expect, test } from 'vitest';
      import { all } from '${specifier}';
      test('all', () => expect(all).toBe('${ALL}'));`;

    for (const pool of ['forks', 'threads']) {
      test(`in ${pool}, reaches source by every convention`, () => {
        const project = everyConvention({ ...tools, ...viteConfig(), 'src/a.test.ts': suite('./all.js') });
        assertHas(project.node([vitest, 'run', `--pool=${pool}`]).ok, '1 passed');
      });
    }

    test('under the loader, its config imports an unbuilt package', () => {
      const project = workspace({
        ...unbuilt('lib'),
        'vitest.config.ts': `
          import { name } from 'lib';
          export default { test: { globals: true, env: { NAME: name } } };`,
        'a.test.ts': "test('name', () => expect(process.env.NAME).toBe('source'));",
      });
      assertHas(project.devloader(['exec', '--', process.execPath, vitest, 'run']).ok, '1 passed');
    });

    test('a second run follows the mode and a changed manifest, whatever the first has cached', () => {
      const project = workspace({
        ...viteConfig(),
        ...withOldBuild('lib'),
        'a.test.ts': `
          import { test } from 'vitest';
          import { name } from 'lib';
          test('prints', () => console.log('got ' + name));`,
      });
      const run = (env) => project.node([vitest, 'run'], { env }).ok;
      assertHas(run(), 'got source');
      assertHas(run({ DEVLOADER_MODE: 'production' }), 'got built');
      project.write({ 'packages/lib/package.json': { name: 'lib', type: 'module', exports: './dist/index.js' } });
      assertHas(run(), 'got built');
    });

    const hasProjects = Number.parseInt(versionOf(modules, 'vitest')) >= 4;
    test("projects of every form take the root's plugin", { skip: !hasProjects && 'it has no `projects`' }, () => {
      const project = everyConvention({
        ...tools,
        ...viteConfig(`test: {
          projects: ['apps/*', { extends: false, test: { name: 'inline', include: ['inline.test.ts'] } }],
        }`),
        'apps/bare/a.test.ts': suite('../../src/all.js'),
        'apps/configured/vitest.config.js': "export default { resolve: { alias: { aliased: 'by-fallback' } } };",
        'apps/configured/a.test.ts': `import 'aliased';${suite('../../src/all.js')}`,
        'inline.test.ts': suite('./src/all.js'),
      });
      assertHas(project.node([vitest, 'run']).ok, '3 passed');
      assertHas(project.node([vitest, 'run', '--project', 'configured']).ok, '1 passed');
    });

    test('watch mode notices an edit, a new file and a changed manifest', async (t) => {
      const project = workspace({
        ...CHANGING,
        ...viteConfig(hasProjects ? "test: { projects: ['apps/*'] }" : ''),
        'apps/a/a.test.ts': `
          import { test } from 'vitest';
          import '../../src/main.ts';
          test('loads', () => {});`,
      });
      const running = project.start([vitest, '--watch']);
      t.after(() => running.stop());
      const shows = (name) => new RegExp(`got ${name}[^]*Waiting for file changes`).test(running.text);
      await followChanges(project, shows, () => running.text);
    });
  });
}
