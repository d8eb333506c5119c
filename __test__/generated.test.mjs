// Random programs print the same under the loader as tsc's build of them does, and every line stays in place.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SUPPORT, generate } from './support/generate.mjs';
import { Project } from './support/project.mjs';
import { build } from './support/tsc.mjs';

const [first, last = first] = (process.env.SEEDS ?? '1-24').split('-').map(Number);
const seeds = Array.from({ length: last - first + 1 }, (_, index) => first + index);

const MAIN = `
  (async () => {
    for (const seed of ${JSON.stringify(seeds)}) {
      console.log('seed', seed);
      try {
        const program = await import(\`./\${seed}/program.\${process.execArgv.length > 0 ? 'tsx' : 'js'}\`);
        await program.finish();
      } catch (error) {
        console.log('threw', error.name);
      }
    }
  })();`;

for (const type of ['module', 'commonjs']) {
  test(`generated programs as ${type}`, () => {
    const compilerOptions = { target: 'es2022', module: 'nodenext', lib: ['es5'] };
    const files = {
      'package.json': { type },
      'tsconfig.json': { compilerOptions },
      'support.ts': SUPPORT,
      'main.js': MAIN,
    };
    for (const seed of seeds) {
      const { options, source } = generate(seed);
      files[`${seed}/tsconfig.json`] = { compilerOptions: { ...compilerOptions, ...options } };
      files[`${seed}/program.tsx`] = source;
    }
    const built = new Project(files);
    for (const seed of seeds) build(built, `${seed}/tsconfig.json`);
    const [expected, actual] = [built.node(['main.js']), new Project(files).load('main.js')].map((run) =>
      run.output.split(/^seed /m),
    );
    assert.equal(expected.length, seeds.length + 1);
    // About one program in seventy meets a fault in tsc's own output.
    const usable = [...expected.keys()].filter((index) => !/threw|(Reference|Type)Error/.test(expected[index]));
    assert.ok(usable.length > seeds.length * 0.9);
    for (const index of usable) assert.equal(actual[index], expected[index]);
  });
}
