// Tools that are built on the bundlers.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { Project, assertHas, under } from '../../support/project.mjs';
import {
  ALL,
  OFFLINE,
  OWN_ROOT,
  everyConvention,
  installed,
  installedFrom,
  unbuilt,
  withOldBuild,
} from '../support.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');
const exec = (project, bin, ...args) =>
  project.devloader(['exec', '--', process.execPath, path.join(modules, bin), ...args], { env: OFFLINE });

for (const config of ['astro.config.mjs', 'astro.config.ts']) {
  test(`Astro builds a page from source, and ${config} imports source under the loader`, () => {
    const project = new Project({
      ...OWN_ROOT,
      ...installedFrom(modules, 'astro', 'cookie'),
      ...unbuilt('lib'),
      ...withOldBuild('stale'),
      [config]: `
        import devloader from '@x/devloader/vite';
        import { name } from 'lib';
        import { name as other } from 'stale';
        export default { outDir: name + '-' + other, vite: { plugins: [devloader()] } };`,
      'src/pages/index.astro': "---\nimport { name } from 'lib';\n---\n<p>{name}</p>",
    });
    assertHas(exec(project, 'astro/bin/astro.mjs', 'build').ok, '1 page(s) built');
    assertHas(project.read('source-source/index.html'), '<p>source</p>');
  });
}

test('React Router builds a route from source, and its three config files import source under the loader', () => {
  const project = new Project({
    'package.json': { ...OWN_ROOT['package.json'], dependencies: { '@react-router/node': '*', isbot: '*' } },
    ...installedFrom(modules, '@react-router/dev', '@react-router/node', 'isbot', 'react', 'react-dom'),
    ...installedFrom(modules, 'react-router', 'vite'),
    ...unbuilt('lib'),
    ...withOldBuild('stale'),
    'vite.config.ts': `
      import { reactRouter } from '@react-router/dev/vite';
      import devloader from '@x/devloader/vite';
      import { name } from 'lib';
      export default { plugins: [devloader(), reactRouter()], define: { FROM_CONFIG: JSON.stringify(name) } };`,
    'react-router.config.ts': `
      import { name } from 'stale';
      export default { buildDirectory: name };`,
    'app/routes.ts': `
      import { name } from 'lib';
      export default [{ path: name, file: 'page.tsx' }];`,
    'app/root.tsx': "export { Outlet as default } from 'react-router';",
    'app/page.tsx': `
      import { name } from 'lib';
      export default () => <p>{name + ' ' + FROM_CONFIG}</p>;`,
    'serve.js': `
      import { createRequestHandler } from 'react-router';
      import * as build from './source/server/index.js';
      const response = await createRequestHandler(build)(new Request('http://127.0.0.1/source'));
      console.log(await response.text());`,
  });
  assertHas(exec(project, '@react-router/dev/bin.cjs', 'build').ok, 'built in');
  assertHas(project.node(['serve.js']).ok, '<p>source source</p>');
});

test('tsdown bundles a devDependency from source with its types, and keeps a dependency external', () => {
  const project = new Project({
    ...OWN_ROOT,
    ...installed('typescript'),
    ...unbuilt('inlined'),
    ...unbuilt('kept'),
    'tsconfig.json': { compilerOptions: { module: 'nodenext', customConditions: ['own'] } },
    ...under('packages/library', {
      'package.json': {
        name: 'library',
        type: 'module',
        dependencies: { kept: '*' },
        devDependencies: { inlined: '*' },
      },
      'tsdown.config.js': `
        import devloader from '@x/devloader/rollup';
        export default { entry: 'src/index.ts', dts: { tsc: { eager: true } }, plugins: [devloader()] };`,
      'src/index.ts': `
        export { name } from 'inlined';
        export { name as kept } from 'kept';`,
    }),
  });
  const tsdown = path.join(modules, 'tsdown/dist/run.mjs');
  assertHas(project.node([tsdown], { cwd: 'packages/library' }).ok, 'Build complete');
  assertHas(project.read('packages/library/dist/index.mjs'), /from "kept"[^]*"source"/);
  assertHas(project.read('packages/library/dist/index.d.mts'), 'const name: string');
});

test('Rsbuild takes the same plugin as Rspack, and reaches source by every convention', () => {
  const project = everyConvention({
    'rsbuild.config.js': `
      import DevloaderPlugin from '@x/devloader/rspack';
      export default {
        plugins: [new DevloaderPlugin()],
        source: { entry: { main: './src/main.ts' } },
        output: { target: 'node' },
      };`,
  });
  const rsbuild = path.join(modules, '@rsbuild/core/bin/rsbuild.js');
  assertHas(project.node([rsbuild, 'build', '--mode', 'development']).ok, 'built in');
  assert.equal(project.node(['dist/main.js']).output, ALL);
});
