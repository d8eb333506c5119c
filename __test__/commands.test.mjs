// Running, explain and the command line itself.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { CLI, FROM_SOURCE, Project, assertHas, member, root } from './support/project.mjs';

const create = (files) =>
  new Project({
    ...root(),
    ...member(
      'lib',
      { exports: { browser: './web.js', ...FROM_SOURCE.exports } },
      { 'src/index.ts': "export const name: string = 'source';", 'web.js': '' },
    ),
    'main.ts': "import { name } from 'lib';\nconsole.log(name, ...process.argv.slice(2));",
    ...files,
  });

test('every command has help, and wrong usage exits with 2', () => {
  const project = create();
  for (const command of ['init', 'exec', 'explain', 'doctor', 'run', 'link', 'stub', 'pack', 'publish']) {
    assertHas(project.devloader([command, '--help']).output, `Usage: devloader ${command}`);
  }
  for (const args of [[], ['docter'], ['explain'], ['doctor', '--fix'], ['stub', '--clean', '--watch']]) {
    const { status, stdout } = project.devloader(args);
    assert.deepEqual({ args, status, stdout }, { args, status: 2, stdout: '' });
  }
  assertHas(project.devloader(['-v']).output, /^devloader \d/);
  assertHas(project.devloader(['docter']).stderr, "'doctor'");
});

describe('running', () => {
  test('Node flags, arguments, stdin and the status pass through', () => {
    const project = create({
      'echo.ts':
        "import fs from 'node:fs';\nconsole.log(process.title, fs.readFileSync(0, 'utf8'));\nprocess.exitCode = 7;",
    });
    assert.equal(project.devloader(['main.ts', '--help', 'a b']).output, 'source --help a b');
    const { status, stdout } = project.devloader(['--title=named', 'echo.ts'], { input: 'typed' });
    assert.deepEqual([status, stdout], [7, 'named typed']);
  });

  test('so do signals, both ways', async () => {
    const project = create({
      'die.ts': "process.kill(process.pid, 'SIGHUP');",
      'wait.ts': "process.on('SIGTERM', () => process.exit(5));\nconsole.log('ready');\nsetInterval(() => {}, 1000);",
    });
    assert.equal(project.devloader(['die.ts']).signal, 'SIGHUP');
    const running = project.start([CLI, 'wait.ts']);
    await running.sees('ready');
    assert.deepEqual(await running.stop(), [5, null]);
  });

  test('and an IPC channel', () => {
    const project = create({
      'send.ts': "process.send!('sent');",
      'fork.cjs': `require('node:child_process').fork(${JSON.stringify(CLI)}, ['send.ts']).on('message', (message) => console.log(message));`,
    });
    assert.equal(project.node(['fork.cjs']).output, 'sent');
  });

  test('exec reaches grandchildren in other folders, and keeps NODE_OPTIONS', () => {
    const project = create();
    const script = 'cd / && node "$0/main.ts" && node -p process.title';
    assert.equal(
      project.devloader(['exec', '--', 'sh', '-c', script, project.root], { env: { NODE_OPTIONS: '--title=kept' } })
        .output,
      'source\nkept',
    );
    project.devloader(['exec', 'no-such-command']).fails('no command "no-such-command"');
  });
});

describe('explain', () => {
  test('tells the whole story', () => {
    assert.equal(
      create().devloader(['explain', 'lib', '--from', 'main.ts']).output,
      `import "lib" from main.ts

Settings in dev mode
  "conditions" is ["development"], from package.json

Steps
  The package is node_modules/lib, a link to packages/lib (own code)
  Read packages/lib/package.json
  Passed over the condition "browser"
  "exports" > "." > "development" in packages/lib/package.json is "./src/index.ts"
  Found packages/lib/src/index.ts

Resolved to packages/lib/src/index.ts (by the settings or the manifest above)`,
    );
  });

  test('as JSON, for require, with a condition', () => {
    const project = create();
    const { path, kind } = project.devloader(['explain', 'lib', '--require', '-C', 'browser', '--json']).json;
    assert.deepEqual([path, kind], [project.path('packages/lib/web.js'), 'require']);
    assert.equal(project.devloader(['explain', 'fs', '--json']).json.url, 'node:fs');
  });

  test('a failure has the steps and the next one', () => {
    const project = create(root({}));
    assertHas(
      project.devloader(['explain', 'lib']).fails('"conditions": [').stdout,
      'Tried packages/lib/dist/index.js: not there',
    );
    const { path, error } = JSON.parse(project.devloader(['explain', 'lib', '--json']).fails().stdout);
    assert.deepEqual([path, error.code], [null, 'ERR_MODULE_NOT_FOUND']);
  });
});
