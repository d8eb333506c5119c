// Metro itself. metro.test.mjs has the finer points, on its resolver alone.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { Project, assertHas, member } from '../support/project.mjs';
import { BY_OWN_CONDITION, OWN_ROOT, age, installedFrom, versionOf } from './support.mjs';

export function testMetro(modules) {
  test(`Metro ${versionOf(modules, 'metro')} bundles source, and for a release the builds but no stub`, () => {
    const source = { 'src/index.ts': "exports.name = 'source';" };
    const project = new Project({
      ...OWN_ROOT,
      ...installedFrom(modules, 'metro', 'metro-runtime'),
      ...member('stubbed', { ...BY_OWN_CONDITION, type: 'commonjs' }, source),
      ...member(
        'stale',
        { ...BY_OWN_CONDITION, type: 'commonjs' },
        { ...source, 'dist/index.js': "exports.name = 'built';" },
      ),
      'main.js': "console.log(require('stubbed').name, require('stale').name);",
      'metro.config.cjs': `
        module.exports = require('@x/devloader/metro').withDevloader({
          projectRoot: __dirname,
          watchFolders: [${JSON.stringify(path.join(modules, 'metro-runtime'))}],
          resolver: { useWatchman: false },
          cacheStores: [],
          maxWorkers: 1,
          reporter: { update() {} },
        });`,
      'build.cjs': `
        const metro = require('metro');
        metro.loadConfig({ config: 'metro.config.cjs' }).then((config) =>
          metro.runBuild(config, { entry: 'main.js', out: 'out.js', dev: process.argv[2] === 'dev', minify: false }),
        );`,
    });
    assertHas(project.devloader(['stub']).ok, 'Stubbed');
    age(project, 'packages/stale/dist/index.js');
    const prints = () => project.node(['--input-type=commonjs', '-'], { input: project.read('out.js') }).output;

    assert.doesNotMatch(project.node(['build.cjs', 'dev']).ok, /older/);
    assert.equal(prints(), 'source source');
    const { ok, stderr } = project.node(['build.cjs', 'release']);
    assertHas(ok + stderr, 'The build of stale is older than its source');
    assert.equal(prints(), 'source built');
  });
}
