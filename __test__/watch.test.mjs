// devloader watch.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { CLI, FROM_SOURCE, Project, link, member, posixOnly, root } from './support/project.mjs';

const word = (text) => `export const word: string = '${text}';`;
const printing = (specifier) => `
  import { word } from '${specifier}';
  console.log('<' + word + '>');
`;

function watch(context, files, args = ['main.ts'], options) {
  const project = new Project({ ...root(), ...files });
  const watcher = project.start([CLI, 'watch', ...args], options);
  context.after(() => watcher.stop());
  return { project, watcher };
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe('watch', { concurrency: 2 }, () => {
  test('sees other packages, required files, JSON and settings', async (context) => {
    const { project, watcher } = watch(
      context,
      {
        ...member('lib', FROM_SOURCE, { 'src/index.ts': word('a'), 'dist/index.js': "export const word = 'built';" }),
        'app/main.ts': `
          import { word } from 'lib';
          import rest from './rest.cjs';
          console.log('<' + word + rest + '>', process.argv.slice(2).join());
        `,
        'app/rest.cjs': "module.exports = 'b' + require('./data.json');",
        'app/data.json': '1',
      },
      ['--clear-screen=false', '--no-warnings', '--no-cache', 'main.ts', '--include', '--help'],
      { cwd: 'app' },
    );
    await watcher.sees('<ab1> --include,--help');
    project.write({ 'packages/lib/src/index.ts': word('A') });
    await watcher.sees('change in ../packages/lib/src/index.ts');
    await watcher.sees('<Ab1>');
    project.write({ 'app/data.json': '2' });
    await watcher.sees('<Ab2>');
    // As editors save.
    project.write({ 'app/rest.new': "module.exports = 'B';" });
    fs.renameSync(project.path('app/rest.new'), project.path('app/rest.cjs'));
    await watcher.sees('<AB>');
    project.write(root({ conditions: [] }));
    await watcher.sees('<builtB>');
  });

  test('survives a missing entry, missing imports, a syntax error and a replaced folder', async (context) => {
    const { project, watcher } = watch(context, {}, ['src/main.ts']);
    await watcher.sees("Cannot find module 'src/main.ts'");
    project.write({ 'src/main.ts': printing('./deep/er/later.js') });
    await watcher.sees('ERR_MODULE_NOT_FOUND');
    project.write({ 'src/deep/er/later.ts': 'export const word: = 1;' });
    await watcher.sees('SyntaxError');
    project.write({ 'src/deep/er/later.ts': word('mended') });
    await watcher.sees('<mended>');
    project.write({ 'src/next/er/later.ts': word('replaced') });
    project.remove('src/deep');
    fs.renameSync(project.path('src/next'), project.path('src/deep'));
    await watcher.sees('<replaced>');
    project.write({ 'src/main.ts': printing('added'), 'elsewhere/index.js': "export const word = 'installed';" });
    await watcher.sees("Cannot find package 'added'");
    project.write({ 'node_modules/added': link('elsewhere') });
    await watcher.sees('<installed>');
  });

  test('sees a tsconfig appear, and what it extends', async (context) => {
    const alias = (target) => ({ compilerOptions: { paths: { alias: [target] } } });
    const { project, watcher } = watch(context, {
      'main.ts': printing('alias'),
      'a.ts': word('a'),
      'b.ts': word('b'),
      'base.json': alias('./a.ts'),
    });
    await watcher.sees('Exited with 1');
    project.write({ 'tsconfig.json': { extends: './base.json' } });
    await watcher.sees('<a>');
    project.write({ 'base.json': alias('./b.ts') });
    await watcher.sees('<b>');
  });

  test('sees what workers, children and late imports load, and the env file', async (context) => {
    const { project, watcher } = watch(
      context,
      {
        'main.ts': `
          import { fork } from 'node:child_process';
          import { once } from 'node:events';
          import { Worker } from 'node:worker_threads';
          await once(new Worker('./worker.ts'), 'exit');
          await once(fork('./child.ts'), 'exit');
          console.log('<' + (await import('./late.js')).word + process.env.WORD + '>');
        `,
        'worker.ts': '',
        'child.ts': '',
        'late.ts': word('late'),
        '.env': 'WORD=1',
      },
      ['--env-file', '.env', 'main.ts'],
    );
    for (const name of ['worker.ts', 'child.ts', 'late.ts', '.env']) {
      await watcher.sees('<late1>');
      project.write({ [name]: name === '.env' ? 'WORD=2' : `${project.read(name)}\n` });
      await watcher.sees(`change in ./${name}`);
    }
    await watcher.sees('<late2>');
  });

  for (const flags of [[], ['--poll']]) {
    test(`restarts for what is included, and for nothing that is excluded or unused ${flags}`, async (context) => {
      const { project, watcher } = watch(
        context,
        {
          'main.ts': `
            import fs from 'node:fs';
            import './generated/a.ts';
            import './old.ts';
            import './node_modules/dependency/index.js';
            fs.writeFileSync('temporary.mjs', '');
            await import('./temporary.mjs');
            fs.rmSync('temporary.mjs');
            console.log('<ran>');
          `,
          'generated/a.ts': '',
          'old.ts': '',
          'node_modules/dependency/index.js': '',
          'sql/a.sql': '',
        },
        [...flags, '--include', 'sql/**/*.sql', '--exclude=generated', '--ignore', '*ld.ts', 'main.ts'],
      );
      await watcher.sees('<ran>');
      const ignored = ['generated/a.ts', 'old.ts', 'node_modules/dependency/index.js', 'absent.ts', 'sql/a.md'];
      project.write(Object.fromEntries(ignored.map((name) => [name, '// edited'])));
      // Changes are told in the order of their names, so one of those would come first.
      for (const [kind, name, edit] of [
        ['add', 'sql/new/b.sql', () => project.write({ 'sql/new/b.sql': '' })],
        ['change', 'sql/a.sql', () => project.write({ 'sql/a.sql': 'edited' })],
        ['unlink', 'sql/a.sql', () => project.remove('sql/a.sql')],
      ]) {
        edit();
        await watcher.sees('[devloader] ');
        assert.ok(watcher.text.startsWith(`${kind} in ./${name} `), watcher.text);
        await watcher.sees('<ran>');
      }
    });
  }

  test('Enter restarts, when the old program and all that it started are gone', async (context) => {
    const { project, watcher } = watch(context, {
      'main.ts': `
        import { spawn } from 'node:child_process';
        import fs from 'node:fs';
        const isAlive = ${isAlive};
        const earlier = fs.existsSync('pids') ? fs.readFileSync('pids', 'utf8').trim().split(' ').map(Number) : [];
        console.log('<' + earlier.length + ' earlier, ' + earlier.filter(isAlive).length + ' alive>');
        fs.writeFileSync('pids', process.pid + ' ');
        spawn(process.execPath, ['child.cjs', 'again'], { stdio: 'inherit' });
      `,
      'child.cjs': `
        require('node:fs').appendFileSync('pids', process.pid + ' ');
        process.on('SIGTERM', () => setTimeout(() => process.exit(), 100));
        setInterval(() => {}, 1000);
        if (!process.argv[2]) console.log('<ready>');
        else require('node:child_process').spawn(process.execPath, [__filename], { stdio: 'inherit', detached: true });
      `,
    });
    await watcher.sees('<ready>');
    watcher.child.stdin.write('\n');
    await watcher.sees('Enter Restarting');
    await watcher.sees('<3 earlier, 0 alive>');
    await watcher.sees('<ready>');
    await watcher.stop();
    assert.deepEqual(project.read('pids').trim().split(' ').map(Number).filter(isAlive), []);
  });

  test('a program may shut down in its own time, and its status is ours', posixOnly('signals'), async (context) => {
    const { project, watcher } = watch(context, {
      'main.ts': `
        process.on('SIGTERM', () => setTimeout(() => (console.log('<closed>'), process.exit(9)), 100));
        process.stdin.on('data', (line) => console.log('<read ' + String(line).trim() + '>'));
        console.log('<ready>');
      `,
    });
    await watcher.sees('<ready>');
    watcher.child.stdin.write('a long line\n');
    await watcher.sees('<read a long line>');
    project.write({ 'main.ts': `${project.read('main.ts')}\n` });
    await watcher.sees('<closed>');
    await watcher.sees('<ready>');
    assert.deepEqual(await watcher.stop(), [9, null]);
  });

  test('a second signal kills a program that ignores the first', posixOnly('signals'), async (context) => {
    const { watcher } = watch(context, {
      'main.ts': `
        process.on('SIGINT', () => console.log('<refused>'));
        setInterval(() => {}, 1000);
        console.log('<ready>');
      `,
    });
    await watcher.sees('<ready>');
    watcher.child.kill('SIGINT');
    await watcher.sees('<refused>');
    assert.deepEqual(await watcher.stop('SIGINT'), [137, null]);
  });
});
