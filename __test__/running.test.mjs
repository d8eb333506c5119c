// devloader <file>, and exec.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import {
  CLI,
  FROM_SOURCE,
  LOADER_URL,
  PRODUCT,
  Project,
  assertHas,
  member,
  posixOnly,
  root,
  until,
} from './support/project.mjs';

const create = (files) =>
  new Project({
    ...root(),
    ...member('lib', FROM_SOURCE, { 'src/index.ts': "export const name: string = 'source';" }),
    'main.ts': `
      import { name } from 'lib';
      console.log(name, ...process.argv.slice(2));
    `,
    ...files,
  });

// With a flag of Node's, the command starts a new Node. With none it runs the file in its own process.
for (const [way, flags] of [
  ['in place', []],
  ['in a new Node', ['--no-deprecation']],
]) {
  describe(way, () => {
    test('arguments, stdin and the status pass through', () => {
      const project = create({
        'echo.ts': `
          import fs from 'node:fs';
          console.log(fs.readFileSync(0, 'utf8'));
          process.exitCode = 7;
        `,
      });
      const args = ['--help', 'a b', '--tsconfig', '-e'];
      assert.equal(project.devloader([...flags, 'main.ts', ...args]).output, 'source --help a b --tsconfig -e');
      const { status, stdout } = project.devloader([...flags, 'echo.ts'], { input: 'typed' });
      assert.deepEqual([status, stdout], [7, 'typed']);
    });

    test('the program is the main module, as in plain Node', () => {
      const facts = 'argv: process.argv.slice(1), execArgv: process.execArgv, hasMain: Boolean(process.mainModule)';
      const project = create({
        'a.cjs': `console.log(JSON.stringify({ ${facts}, isMain: require.main === module && !module.parent }));`,
        'b.mjs': `
          import main from './main-of.cjs';
          console.log(JSON.stringify({ ${facts}, isMain: import.meta.main, main }));
        `,
        'main-of.cjs': 'module.exports = typeof require.main;',
        'c.cts': 'console.log(require.main === module, 1 as number);',
        'folder/index.ts': 'console.log(import.meta.main ?? true, (await 2) as number);',
      });
      for (const entry of ['a.cjs', './b.mjs']) {
        const line = [...flags, entry, 'x'];
        assert.deepEqual(project.devloader(line).json, project.node(line).json);
      }
      assert.equal(project.devloader([...flags, 'c.cts']).output, 'true 1');
      for (const entry of ['folder/index.ts', 'folder/index.js', 'folder/index', 'folder']) {
        assert.equal(project.devloader([...flags, entry]).output, 'true 2');
      }
    });

    test('a throw and an unfinished await end it as in plain Node', () => {
      const project = create({ 'throw.cjs': "throw new Error('thrown');", 'hang.mjs': 'await new Promise(() => {});' });
      const { stderr } = project.devloader([...flags, 'throw.cjs']).fails('Error: thrown');
      assert.doesNotMatch(stderr, /lib[\\/]cli/);
      assert.equal(project.devloader([...flags, 'hang.mjs']).status, 13);
    });

    test('workers and children have the loader', () => {
      const project = create({
        'parent.ts': `
          import { execFileSync, fork } from 'node:child_process';
          import { once } from 'node:events';
          import { SHARE_ENV, Worker } from 'node:worker_threads';

          class Subclass extends Worker {}
          const run = (worker: Worker) => once(worker, 'exit');
          if (Worker.prototype.constructor !== Worker) throw new Error('Worker is not itself');
          await run(new Worker('./main.ts', { argv: ['plain'] }));
          await run(new Worker('./main.ts', { argv: ['shared'], env: SHARE_ENV }));
          await run(new Subclass('./main.ts', { argv: ['subclass'], execArgv: [] }));
          await run(new Worker('./nested.ts'));
          await once(fork('main.ts', ['fork']), 'exit');
          console.log(execFileSync(process.execPath, ['main.ts', 'spawn'], { encoding: 'utf8' }).trim());
          delete process.env.NODE_OPTIONS;
          await run(new Worker('./main.ts', { argv: ['unset'] }));
        `,
        'nested.ts': `
          import { Worker } from 'node:worker_threads';
          new Worker('./main.ts', { argv: ['nested', process.execArgv.join() === ${JSON.stringify(flags.join())}] });
        `,
      });
      assert.deepEqual(
        project
          .devloader([...flags, 'parent.ts'])
          .output.split('\n')
          .sort(),
        ['fork', 'nested true', 'plain', 'shared', 'spawn', 'subclass', 'unset'].map((name) => `source ${name}`),
      );
    });

    test('signals pass both ways', posixOnly('signals'), async () => {
      const project = create({
        'die.ts': "process.kill(process.pid, 'SIGHUP');",
        'wait.ts': `
          process.on('SIGTERM', () => process.exit(5));
          console.log('ready');
          setInterval(() => {}, 1000);
        `,
      });
      assert.equal(project.devloader([...flags, 'die.ts']).signal, 'SIGHUP');
      const running = project.start([CLI, ...flags, 'wait.ts']);
      await running.sees('ready');
      assert.deepEqual(await running.stop(), [5, null]);
    });

    test('killing the command leaves no program behind', async () => {
      const project = create({
        'wait.ts': `
          import fs from 'node:fs';
          fs.writeFileSync('pid', String(process.pid));
          console.log('ready');
          setInterval(() => {}, 1000);
        `,
      });
      const running = project.start([CLI, ...flags, 'wait.ts']);
      await running.sees('ready');
      running.child.kill('SIGKILL');
      await until(() => !isAlive(Number(project.read('pid'))));
    });

    test('the IPC channel is the program’s', () => {
      assert.equal(talk(CLI, [...flags, 'answer.ts'], 'json'), "[ 'got', {} ]\nended 4");
      assert.equal(talk(CLI, [...flags, 'answer.ts'], 'advanced'), "[ 'got', Set(1) { 1 } ]\nended 4");
    });
  });
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Forks `command`, sends it a message at once, and gives what came back. */
function talk(command, args, serialization, files) {
  const project = create({
    'answer.ts': `
      process.on('message', (message) => process.send!(['got', message]));
      process.on('disconnect', () => (process.exitCode = 4));
    `,
    'fork.cjs': `
      const [command, args, serialization] = JSON.parse(process.argv[2]);
      const child = require('node:child_process').fork(command, args, { serialization });
      child.send(new Set([1]));
      child.on('message', (message) => {
        console.log(message);
        child.disconnect();
      });
      child.on('exit', (status) => console.log('ended', status));
    `,
    ...files,
  });
  return project.node(['fork.cjs', JSON.stringify([command, args, serialization])]).output;
}

test('the relay that Windows needs carries messages, the disconnection and the status', () => {
  const files = {
    'relay.cjs': `
      const { relay } = require(${JSON.stringify(`${PRODUCT}/lib/cli/channel.cjs`)});
      const variables = { NODE_OPTIONS: ${JSON.stringify(`--import=${LOADER_URL}`)} };
      relay({ program: process.execPath, arguments: ['answer.ts'], variables });
    `,
  };
  assert.equal(talk('relay.cjs', [], 'advanced', files), "[ 'got', Set(1) { 1 } ]\nended 4");
});

test('Node starts once, unless a flag or a preload needs a new one', () => {
  const project = create({
    'started.cjs': "console.log(process.argv0 === 'first' ? 'once' : 'twice');",
    'preload.cjs': `
      const isMain = require('node:worker_threads').isMainThread;
      if (isMain && process.argv[1].endsWith('started.cjs')) console.log('preloaded');
    `,
    'tsconfig.other.json': {},
  });
  const run = (args, NODE_OPTIONS) =>
    project.devloader([...args, 'started.cjs'], { argv0: 'first', env: { NODE_OPTIONS } }).output;
  assert.equal(run([]), 'once');
  assert.equal(run(['--no-cache', '--tsconfig', 'tsconfig.other.json', '-T'], '--max-old-space-size=900'), 'once');
  assert.equal(run(['--expose-gc']), 'twice');
  assert.equal(run([], '-r ./preload.cjs'), 'preloaded\ntwice');
});

describe('flags', () => {
  test('an env file’s NODE_OPTIONS counts as it does in Node', () => {
    const project = create({
      a: 'NODE_OPTIONS=--conditions=a',
      b: '# A comment\nexport NODE_OPTIONS="-C b --no-warnings"\n',
      other: 'OTHER=1',
      ...member('pick', { exports: { a: './a.js', b: './b.js', default: './none.js' } }),
      ...Object.fromEntries(['a', 'b', 'none'].map((name) => [`packages/pick/${name}.js`, `console.log('${name}');`])),
      'pick.js': "import 'pick';",
    });
    for (const [flags, NODE_OPTIONS, expected] of [
      [['--env-file=a'], undefined, 'a'],
      [['--env-file', 'a', '--env-file-if-exists', 'b', '--env-file=other'], undefined, 'b'],
      [['--env-file-if-exists=a', '--env-file-if-exists=absent'], undefined, 'a'],
      [['--env-file=a'], '-C b', 'b'],
      [['--env-file=a'], '', 'none'],
    ]) {
      const [line, options] = [[...flags, 'pick.js'], { env: { NODE_OPTIONS } }];
      const lastLine = (result) => result.ok.split('\n').at(-1);
      assert.equal(lastLine(project.node(line, options)), expected);
      assert.equal(lastLine(project.devloader(line, options)), expected);
    }
    assert.equal(project.devloader(['--env-file=a', 'main.ts']).output, 'source');
    assert.equal(project.devloader(['exec', '--', 'node', '--env-file=b', 'pick.js']).output, 'b');
    assert.equal(project.devloader(['exec', '--', 'node', CLI, '--env-file=b', 'pick.js']).output, 'b');
  });

  test('preloads may be TypeScript', () => {
    const project = create({
      'first.cts': `
        enum Order { First = 1 }
        Object.assign(globalThis, { first: Order.First });
      `,
      'second.ts': `
        enum Order { Second = 2 }
        Object.assign(globalThis, { second: Order.Second });
      `,
      'show.js': 'console.log(first, second);',
    });
    assert.equal(project.devloader(['-r', './first.cts', '--import', './second.ts', 'show.js']).output, '1 2');
  });

  test('--tsconfig reaches children in other folders', () => {
    const project = create({
      'tsconfig.json': {},
      'config/other.json': { compilerOptions: { paths: { '@main': ['../main.ts'] } }, include: ['..'] },
      'alias.ts': "import '@main';",
      'parent.ts': `
        import { fork } from 'node:child_process';
        fork(import.meta.dirname + '/alias.ts', { cwd: 'packages' });
      `,
    });
    for (const line of [
      ['--tsconfig', 'config/other.json', 'parent.ts'],
      ['--no-warnings', '--tsconfig=config/other.json', 'alias.ts'],
      ['--transpile-only', '--files', '-P', 'config/other.json', 'alias.ts'],
      ['exec', '--tsconfig', 'config/other.json', '--', 'node', 'alias.ts'],
      ['--tsconfig', 'config/other.json', 'exec', 'node', 'alias.ts'],
    ]) {
      assert.equal(project.devloader(line).output, 'source');
    }
    project.devloader(['--tsconfig', 'absent.json', 'main.ts']).fails('--tsconfig names absent.json');
  });

  test('--compiler-options lie over the tsconfig', () => {
    const project = new Project({
      'package.json': {},
      'tsconfig.json': { compilerOptions: { module: 'esnext' } },
      'seed.ts': `
        import 'node:fs';
        console.log(typeof this);
      `,
    });
    assert.equal(project.devloader(['seed.ts']).output, 'undefined');
    assert.equal(project.devloader(['-D', '2307', '-O', '{"module":"CommonJS"}', 'seed.ts']).output, 'object');
  });

  test('those of ts-node that we cannot honour are refused by name', () => {
    const { status, stderr } = create().devloader(['--type-check', 'main.ts']);
    assert.equal(status, 2);
    assertHas(stderr, /--type-check.*tsc --noEmit/);
  });

  test('--test finds tests in TypeScript', () => {
    const body = (name) => `
      import { test } from 'node:test';
      enum Name { Mine = '${name}' }
      test(Name.Mine, () => {});
    `;
    const project = create({ 'a.test.ts': body('beside'), 'test/b.ts': body('within') });
    assertHas(project.devloader(['--test', '--test-reporter', 'tap']).ok, /beside[^]*within[^]*# pass 2\n/);
  });

  test('--check reads TypeScript', () => {
    const project = create({ 'good.ts': 'enum A { B } console.log(A);', 'bad.ts': 'let a: = 1;' });
    assert.equal(project.devloader(['--check', 'good.ts']).output, '');
    project.devloader(['-c', 'bad.ts']).fails('bad.ts:1');
  });
});

test('a package whose main is not built runs from its source', () => {
  const project = new Project({
    'package.json': { name: 'tool', main: 'dist/cli.js' },
    'tsconfig.json': { compilerOptions: { rootDir: 'src', outDir: 'dist' } },
    'src/cli.ts': "console.log('source' as string);",
  });
  assert.equal(project.devloader(['.']).output, 'source');
  assert.equal(project.devloader(['--no-warnings', '.']).output, 'source');
});

test('a missing entry is one line', () => {
  const project = create({ 'empty/readme.md': '' });
  for (const [line, part] of [
    [['mian.ts'], "Did you mean 'main.ts'?"],
    [['--no-warnings', '-r', 'node:fs', 'gone/script.js', 'main.ts'], "Cannot find module 'gone/script.js'"],
    [['./empty'], 'no index file'],
  ]) {
    const { status, stderr } = project.devloader(line).fails(part);
    assert.deepEqual([status, stderr.split('\n').length], [1, 1]);
  }
});

test('exec reaches grandchildren in other folders, and keeps NODE_OPTIONS', () => {
  const project = create({
    'elsewhere.cjs': `
      const { spawnSync } = require('node:child_process');
      const options = { cwd: require('node:os').tmpdir(), stdio: 'inherit' };
      spawnSync(process.execPath, [require.resolve('./main.ts')], options);
      spawnSync(process.execPath, ['-p', 'process.noDeprecation'], options);
    `,
  });
  const env = { NODE_OPTIONS: '--no-deprecation' };
  assert.equal(project.devloader(['exec', '--', 'node', 'elsewhere.cjs'], { env }).output, 'source\ntrue');
  project.devloader(['exec', 'no-such-command']).fails('no command "no-such-command"');
});
