import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root, until } from '../support/project.mjs';
import { ALL, TWO_PLATFORMS, bin, everyConvention, installed } from './support.mjs';

const config = (more = '') => ({
  ...installed('webpack'),
  'webpack.config.js': `import DevloaderPlugin from '@x/devloader/webpack';
    export default { plugins: [new DevloaderPlugin()], entry: './src/main.ts', output: { filename: 'main.cjs' }, ${more} };`,
});

function build(project, mode = 'development') {
  assertHas(project.node([bin('webpack'), '--mode', mode]).ok, 'compiled successfully');
  return project.node(['dist/main.cjs']).output;
}

test('a development build reaches source by every convention', () => {
  assert.equal(build(everyConvention(config())), ALL);
});

test('a production build takes the production mode, and webpack keeps its conditions', () => {
  const project = new Project({
    ...root(),
    ...config(),
    ...TWO_PLATFORMS,
    'src/main.ts': "import { name } from 'platforms';\nconsole.log(name);",
  });
  assert.equal(build(project, 'production'), 'dist/browser.js');
  assert.equal(build(project), 'src/browser.ts');
});

test('helpers, re-exported types and CommonJS TypeScript are bundled for the browser', () => {
  const project = new Project({
    ...root({ type: 'commonjs' }),
    'webpack.config.mjs': config()['webpack.config.js'],
    ...installed('webpack'),
    'tsconfig.json': { compilerOptions: { module: 'commonjs', experimentalDecorators: true, esModuleInterop: true } },
    'src/shape.ts': 'export interface Shape { sides: number }\nexport const sides = 3;',
    'src/barrel.ts': "export { Shape, sides } from './shape';",
    'src/old.ts':
      "import * as barrel from './barrel';\nconst tag = (c: any) => c;\n@tag class Old { static sides = barrel.sides; }\nexport = Old;",
    'src/main.ts':
      "import Old from './old';\nconst seal = (c: any) => { c.sealed = true; };\n@seal class A {}\nconsole.log((A as any).sealed, Old.sides);",
  });
  assert.equal(build(project), 'true 3');
});

test("aliases and the user's loaders go first, and a missing source is an error", () => {
  const project = new Project({
    ...root(),
    ...config(
      "resolve: { alias: { aliased: 'lib' } }, module: { rules: [{ test: /own\\.ts$/, loader: import.meta.dirname + '/loader.cjs' }] }",
    ),
    ...member('lib', FROM_SOURCE, {
      'src/index.ts': "export const name = 'source';",
      'dist/index.js': "export const name = 'stale';",
    }),
    'loader.cjs': 'module.exports = (source) => `export default ${JSON.stringify(source)}`;',
    'src/own.ts': 'type A = 1;',
    'src/main.ts': "import { name } from 'aliased';\nimport text from './own.js';\nconsole.log(name, text);",
  });
  assert.equal(build(project), 'source type A = 1;');
  project.remove('packages/lib/src/index.ts');
  assertHas(project.node([bin('webpack'), '--mode', 'development']).fails().stdout, 'Module not found');
});

test('watch mode notices a new file and a changed manifest', async (t) => {
  const project = new Project({
    ...root(),
    ...config(),
    ...member(
      'lib',
      { exports: './src/new.ts|./src/old.ts' },
      { 'src/old.ts': "export const name = 'old';", 'src/other.ts': "export const name = 'other';" },
    ),
    'src/main.ts': "import { name } from 'lib';\nconsole.log(name);",
  });
  const running = project.start([bin('webpack'), '--mode', 'development', '--watch']);
  t.after(() => running.stop('SIGKILL'));
  const prints = (name) =>
    until(
      () => project.node(['dist/main.cjs']).stdout === name,
      () => running.text,
    );
  await prints('old');
  project.write({ 'packages/lib/src/new.ts': "export const name = 'new';" });
  await prints('new');
  project.write({
    'packages/lib/package.json': { name: 'lib', type: 'module', exports: { development: './src/other.ts' } },
  });
  await prints('other');
});
