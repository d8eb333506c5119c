// explain, and the command line itself.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, member, root, slashes } from './support/project.mjs';

const create = (files) =>
  new Project({
    ...root(),
    ...member(
      'lib',
      { exports: { browser: './web.js', ...FROM_SOURCE.exports } },
      { 'src/index.ts': "export const name: string = 'source';", 'web.js': '' },
    ),
    'main.ts': `
      import { name } from 'lib';
      console.log(name);
    `,
    ...files,
  });

test('every command has help, and wrong usage exits with 2', () => {
  const project = create();
  for (const command of ['watch', 'init', 'exec', 'explain', 'doctor', 'run', 'link', 'stub', 'pack', 'publish']) {
    assertHas(project.devloader([command, '--help']).output, `Usage: devloader ${command}`);
  }
  for (const args of [[], ['docter'], ['explain'], ['doctor', '--fix'], ['stub', '--clean', '--watch'], ['watch']]) {
    const { status, stdout } = project.devloader(args);
    assert.deepEqual({ args, status, stdout }, { args, status: 2, stdout: '' });
  }
  assertHas(project.devloader(['-v']).output, /^devloader \d/);
  assertHas(project.devloader(['docter']).stderr, "'doctor'");
});

describe('explain', () => {
  test('tells the whole story', () => {
    assert.equal(
      slashes(create().devloader(['explain', 'lib', '--from', 'main.ts']).output),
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
