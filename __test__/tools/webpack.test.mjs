// What webpack has beyond the suite for every bundler: the loader, which Rspack shares.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, assertHas, root } from '../support/project.mjs';
import { bin, installed } from './support.mjs';

const config = (more = '') => ({
  ...installed('webpack'),
  'webpack.config.mjs': `
    import DevloaderPlugin from '@x/devloader/webpack';
    export default {
      plugins: [new DevloaderPlugin()],
      entry: './src/main.ts',
      output: { filename: 'main.cjs' },
      ${more}
    };`,
});

function build(project) {
  assertHas(project.node([bin('webpack'), '--mode', 'development']).ok, 'compiled successfully');
  return project.node(['dist/main.cjs']).output;
}

test('helpers, re-exported types and CommonJS TypeScript are bundled for the browser', () => {
  const project = new Project({
    ...root({ type: 'commonjs' }),
    ...config(),
    'tsconfig.json': { compilerOptions: { module: 'commonjs', experimentalDecorators: true, esModuleInterop: true } },
    'src/shape.ts': `
      export interface Shape { sides: number }
      export const sides = 3;`,
    'src/barrel.ts': "export { Shape, sides } from './shape';",
    'src/old.ts': `
      import * as barrel from './barrel';
      const tag = (c: any) => c;
      @tag class Old { static sides = barrel.sides; }
      export = Old;`,
    'src/main.ts': `
      import Old from './old';
      const seal = (c: any) => { c.sealed = true; };
      @seal class A {}
      console.log((A as any).sealed, Old.sides);`,
  });
  assert.equal(build(project), 'true 3');
});

test("the user's loaders go first", () => {
  const project = new Project({
    ...root(),
    ...config("module: { rules: [{ test: /own\\.ts$/, loader: import.meta.dirname + '/loader.cjs' }] }"),
    'loader.cjs': 'module.exports = (source) => `export default ${JSON.stringify(source)}`;',
    'src/own.ts': 'type A = 1;',
    'src/main.ts': `
      import text from './own.js';
      console.log(text);`,
  });
  assert.equal(build(project), 'type A = 1;');
});
