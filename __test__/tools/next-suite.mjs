// Next's builds are slow, so each test here asks as much of one as it can.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { Project, assertHas, member, under, until } from '../support/project.mjs';
import { ALL, CHANGING, OFFLINE, age, everyConvention, followChanges, installedFrom, versionOf } from './support.mjs';

/** Turbopack reads nothing outside its root, and the tools are linked from outside the project. */
const nextConfig = (version, isTurbopack) => `
  import { parse } from 'node:path';
  import { withDevloader } from '@x/devloader/next';
  export default withDevloader({
    ${isTurbopack ? 'turbopack: { root: parse(process.cwd()).root },' : ''}
    ${Number.parseInt(version) >= 16 ? 'experimental: { agentUpgrade: false },' : ''}
  });`;

const LAYOUT = 'export default ({ children }) => <html><body>{children}</body></html>;';

const PLATFORMS = ['react-server', 'browser', 'default'];
const LAYERS = member(
  'layers',
  { exports: { development: Object.fromEntries(PLATFORMS.map((name) => [name, `./src/${name}.ts`])) } },
  Object.fromEntries(PLATFORMS.map((name) => [`src/${name}.ts`, `export const layer: string = 'for ${name}';`])),
);

const UI = member(
  'ui',
  { exports: { development: './src/index.ts', default: './dist/index.js' } },
  {
    'src/index.ts': "export { Button } from './button.js';",
    'src/button.tsx': `
      'use client';
      import { layer } from 'layers';
      import { useState } from 'react';
      export const Button = () => <button>{useState<string>(layer)[0]}</button>;`,
  },
);

/** `flags` choose the bundler. */
export function describeNext(modules, bundler, flags) {
  const next = path.join(modules, 'next/dist/bin/next');
  const app = (files) => ({
    ...installedFrom(modules, 'next', 'react-dom'),
    ...under('apps/web', {
      'package.json': { name: 'web', type: 'module' },
      'next.config.mjs': nextConfig(versionOf(modules, 'next'), bundler === 'Turbopack'),
      'app/layout.js': LAYOUT,
      ...files,
    }),
  });
  const options = { cwd: 'apps/web', env: OFFLINE };

  describe(`Next ${versionOf(modules, 'next')} with ${bundler}`, () => {
    test('a build takes unbuilt packages by every convention, with the conditions of each layer', () => {
      const project = everyConvention({
        ...LAYERS,
        ...UI,
        ...app({
          'app/page.js': `
            import { layer } from 'layers';
            import { Button } from 'ui';
            import { all } from '../../../src/all.ts';
            export default () => <main><p>{layer}</p><p>{all}</p><Button /></main>;`,
          'app/again/page.js': `
            import { name } from 'by-condition';
            export default () => name;`,
        }),
      });
      project.remove('node_modules/react');
      project.remove('packages/by-source/dist');
      project.write(installedFrom(modules, 'react'));
      age(project, 'packages/by-condition/dist/index.js');

      const { ok, stderr } = project.node([next, 'build', ...flags], { ...options, timeout: 600_000 });
      assert.equal(`${ok}${stderr}`.split('The build of by-condition is older').length, 2, ok + stderr);
      const all = ALL.replace('condition', 'STALE').replace('<b>', '[object Object]');
      assertHas(
        project.read('apps/web/.next/server/app/index.html'),
        `<p>for react-server</p><p>${all}</p><button>for default</button>`,
      );
      const chunks = fs.readdirSync(project.path('apps/web/.next/static'), { recursive: true });
      const forBrowser = chunks
        .filter((file) => file.endsWith('.js'))
        .map((file) => project.read(`apps/web/.next/static/${file}`));
      assert.deepEqual(
        new Set(forBrowser.join().match(/for (browser|default|react-server)(?=["'`])/g)),
        new Set(['for browser']),
      );
    });

    test('the dev server notices an edit, a new file and a changed manifest', async (t) => {
      const project = new Project({
        ...CHANGING,
        ...installedFrom(modules, 'react'),
        ...app({
          'app/page.js': `
            import { name } from 'lib';
            export default () => <p>{'got ' + name}</p>;`,
        }),
      });
      const running = project.start([next, 'dev', '--hostname', '127.0.0.1', '--port', '0', ...flags], options);
      t.after(() => running.stop());
      await until(
        () => running.text.includes('Ready'),
        () => running.text,
      );
      const [url] = /http:\/\/127\S+/.exec(running.text);
      const shows = async (name) => (await (await fetch(url)).text()).includes(`<p>got ${name}</p>`);
      await followChanges(project, shows, () => running.text);
    });
  });
}
