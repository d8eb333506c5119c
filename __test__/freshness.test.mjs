// What runs is what is on the disk now.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import Module from 'node:module';
import { describe, test } from 'node:test';
import { FROM_SOURCE, IMPORT, IS_WINDOWS, Project, member, root } from './support/project.mjs';

/** Enough modules for V8's compile cache to be turned on. */
const chain = (last) => ({
  ...Object.fromEntries(
    Array.from({ length: 80 }, (_, index) => [`m${index}.ts`, `export { value } from './m${index + 1}.js';`]),
  ),
  'm80.ts': `export const value: number = ${last};`,
  'main.ts': "import { value } from './m0.js';\nconsole.log(value);",
});

test('an edit that keeps size and time stamp is seen by the next process', () => {
  const project = new Project({ ...root(), ...chain(1) });
  for (const value of [1, 1, 1, 2, 3]) {
    project.write(chain(value));
    fs.utimesSync(project.path('m80.ts'), 1000, 1000);
    assert.equal(project.load('main.ts').output, String(value));
  }
});

test(
  'a corrupt or read-only cache is harmless, and the cache is private',
  { skip: !Module.enableCompileCache && 'this Node has no compile cache' },
  () => {
    const project = new Project({ ...root(), ...chain(1) });
    const run = () =>
      assert.equal(project.load('main.ts', { env: { XDG_CACHE_HOME: project.path('cache') } }).output, '1');
    run();
    run();
    const folder = project.path('cache/devloader');
    if (!IS_WINDOWS) assert.equal(fs.statSync(folder).mode & 0o077, 0);
    for (const entry of fs.readdirSync(folder, { recursive: true, withFileTypes: true }))
      if (entry.isFile()) fs.writeFileSync(`${entry.parentPath}/${entry.name}`, 'rubbish'.repeat(20));
    run();
    project.remove('cache');
    project.write({ cache: 'a file where the folder would be' });
    run();
  },
);

test('a file that was compiled ahead and then edited is compiled again', () => {
  const project = new Project({
    ...root({ type: 'commonjs' }),
    'edit.ts': `
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
      require('node:fs').writeFileSync('late.ts', 'export const value: number = 2;');`,
    'late.ts': 'export const value: number = 1;',
    'main.ts': "import './edit';\nimport { value } from './late';\nconsole.log(value);",
  });
  assert.equal(project.load('main.ts').output, '2');
});

test('a fault in a file that is never loaded stays silent', () => {
  const project = new Project({
    ...root({ type: 'commonjs' }),
    'exit.ts': "console.log('done');\nprocess.exit();",
    'broken.ts': 'const = ;',
    'main.ts': "import './exit';\nimport './broken';",
  });
  assert.equal(project.load('main.ts').output, 'done');
});

test('a long-lived process sees files, packages and manifests that come later', () => {
  const project = new Project({
    ...root(),
    ...member('lib', FROM_SOURCE, { 'src/index.ts': '', 'src/next.ts': '' }),
    'main.cjs': `
      const fs = require('node:fs');
      const ask = async (specifier) => {
        const imported = await import(specifier).then(() => 'found', () => 'missing');
        try { console.log(imported, require('node:path').basename(require.resolve(specifier))); } catch { console.log(imported, 'missing'); }
      };
      (async () => {
        await ask('./new.ts');
        fs.writeFileSync('new.ts', '');
        await ask('./new.ts');
        await ask('dep');
        fs.mkdirSync('node_modules/dep');
        fs.writeFileSync('node_modules/dep/package.json', '{"exports":"./entry.js"}');
        fs.writeFileSync('node_modules/dep/entry.js', '');
        await ask('dep');
        await ask('lib/next');
        fs.writeFileSync('packages/lib/package.json', '{"type":"module","exports":{"./next":{"development":"./src/next.ts"}}}');
        await ask('lib/next');
      })();`,
  });
  assert.deepEqual(project.load('main.cjs').output.split('\n'), [
    'missing missing',
    'found new.ts',
    'missing missing',
    'found entry.js',
    'missing missing',
    'found next.ts',
  ]);
});

describe('the cache of output', () => {
  const FILES = {
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions: { useDefineForClassFields: true } },
    'flags.ts': 'export const enum Flags { On = 1 }',
    'barrel.ts': "export * from './flags.js';",
    'main.ts': `
      import { Flags } from './barrel.js';
      class Form { bare?: 1; }
      console.log(Flags.On, 'bare' in new Form(), typeof require, 'a');`,
  };
  const env = (project, more) => ({ env: { XDG_CACHE_HOME: project.path('cache'), ...more } });

  /** The first run makes the folder, and the second fills it. */
  function warmed() {
    const project = new Project(FILES);
    for (const _ of [1, 2]) assert.equal(project.load('main.ts', env(project)).output, '1 true undefined a');
    return project;
  }

  test('is used, unless caching is turned off', () => {
    const project = warmed();
    const log = (more) => project.load('main.ts', env(project, { DEVLOADER_LOG: 'debug', ...more })).stderr;
    assert.match(log(), /main\.ts cached=true/);
    assert.doesNotMatch(log({ NODE_DISABLE_COMPILE_CACHE: '1' }), /cached=true/);
  });

  const CHANGES = {
    'the file': [{ 'main.ts': FILES['main.ts'].replace("'a'", "'b'") }, '1 true undefined b'],
    'a file that it looked at': [{ 'flags.ts': 'export const enum Flags { On = 2 }' }, '2 true undefined a'],
    'where an import leads': [{ 'flags.tsx': 'export const enum Flags { On = 3 }' }, '3 true undefined a', 'flags.ts'],
    tsconfig: [{ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } }, '1 false undefined a'],
    type: [{ 'package.json': { type: 'commonjs' } }, '1 true function a'],
  };
  for (const [name, [files, expected, removed]] of Object.entries(CHANGES)) {
    test(`notices a change to ${name}`, () => {
      const project = warmed().write(files);
      if (removed) project.remove(removed);
      assert.equal(project.load('main.ts', env(project)).output, expected);
    });
  }

  test('ignores an entry in which one character has changed', () => {
    const project = warmed();
    const folder = project.path('cache/devloader/output');
    for (const name of fs.readdirSync(folder)) {
      const text = fs.readFileSync(`${folder}/${name}`, 'latin1');
      fs.writeFileSync(`${folder}/${name}`, text.replace("'a'", "'z'"), 'latin1');
    }
    assert.equal(project.load('main.ts', env(project)).output, '1 true undefined a');
  });

  test('is filled by fifty processes at once', async () => {
    const project = new Project({ ...root(), ...chain(1) });
    fs.mkdirSync(project.path('cache/devloader'), { recursive: true, mode: 0o700 });
    const all = Array.from({ length: 50 }, () => project.start([...IMPORT, 'main.ts'], env(project)));
    await Promise.all(all.map(({ ended }) => ended));
    assert.deepEqual(new Set(all.map(({ text }) => text)), new Set(['1\n']));
    assert.equal(project.load('main.ts', env(project)).output, '1');
  });
});
