import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { PRODUCT, Project, assertHas, link } from '../../support/project.mjs';
import { describeNext } from '../next-suite.mjs';
import { OFFLINE, installed, installedFrom } from '../support.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

describeNext(modules, 'Turbopack', []);
describeNext(modules, 'webpack', ['--webpack']);

test('the example builds its page from the unbuilt package', () => {
  const project = new Project({
    ...installedFrom(modules, 'next', 'react', 'react-dom', '@types/node', '@types/react'),
    ...installed('typescript'),
    'node_modules/@example/ui': link('packages/ui'),
  });
  const filter = (file) => !['node_modules', '.next'].includes(path.basename(file));
  fs.cpSync(path.join(PRODUCT, 'examples/next'), project.root, { recursive: true, filter });
  const root = `turbopack: { root: ${JSON.stringify(path.parse(project.root).root)} },`;
  const config = 'apps/web/next.config.ts';
  project.write({ [config]: project.read(config).replace('withDevloader({', (call) => call + root) });
  const next = path.join(modules, 'next/dist/bin/next');
  assertHas(
    project.node([next, 'build'], { cwd: 'apps/web', env: OFFLINE, timeout: 600_000 }).ok,
    'Finished TypeScript',
  );
  assertHas(project.read('apps/web/.next/server/app/index.html'), /<h1>Served from source<\/h1>.*<button>Clicks/);
});
