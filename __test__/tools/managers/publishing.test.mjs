// What we upload, and where, beside what each package manager does with the same workspace.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertHas } from '../../support/project.mjs';
import { MANAGERS, Workspace, registries } from './support.mjs';

const { url, key } = registries;
const ABSENT = { hasManager: false };
const summaries = (uploads) => uploads.map(({ summary }) => summary);

/** What an installer gets. The managers differ in how they spell a bin and in what they leave of `publishConfig`. */
function installable([{ files }]) {
  const { publishConfig: _, bin, ...manifest } = JSON.parse(files['package.json'].text);
  const names = Object.entries(files).map(([name, { isExecutable }]) => (isExecutable ? `${name}*` : name));
  return { manifest, bins: Object.values(bin ?? {}), files: names.sort() };
}

function assertSameTarball(workspace) {
  const theirs = installable(workspace.theirUploads());
  // Yarn would publish it, with any token in it.
  theirs.files = theirs.files.filter((name) => name !== '.npmrc');
  assert.deepEqual(installable(workspace.ourUploads()), theirs);
  if (workspace.manager.command !== 'npm')
    assert.deepEqual(installable(workspace.pin().ourUploads([], ABSENT)), theirs);
  return theirs;
}

const RECORD = `
  const { npm_lifecycle_event: event, npm_config_tag: tag, npm_config_dry_run: isDry } = process.env;
  const line = [event, process.env.npm_package_name, process.env.npm_package_config_port, tag, isDry].join(' ');
  require('node:fs').appendFileSync('../../scripts.log', line + '\\n');`;
const EVENTS = [
  'prepublish',
  'prepublishOnly',
  'prepack',
  'preprepare',
  'prepare',
  'postpack',
  'publish',
  'postpublish',
];

for (const [name, { command, range }] of Object.entries(MANAGERS)) {
  describe(name, () => {
    test('a package with no "files" has the same files', () => {
      const workspace = new Workspace(name, {
        lib: { dependencies: { other: range }, scripts: { prepack: 'node -e 0', test: 'node --test' } },
        libFiles: { '.github/ci.yml': '', '.yarnrc.yml': '', '.npmrc': '', 'CHANGELOG.md': '', 'notes.txt': '' },
        files: {
          LICENSE: 'MIT',
          'packages/other/package.json': { name: 'other', version: '2.0.0' },
          ...(command !== 'yarn' && { '.gitignore': 'notes.txt\n' }),
        },
      });
      const { files } = assertSameTarball(workspace.install(command === 'npm' ? ['--no-audit'] : []));
      assert.equal(files.includes('LICENSE'), command === 'pnpm');
    });

    test('publishConfig gives the same tarball', { skip: command === 'npm' && 'npm has no overrides' }, () => {
      const workspace = new Workspace(name, {
        lib: {
          main: 'src/index.ts',
          files: ['tools'],
          publishConfig: { main: 'index.js', bin: { lib: 'cli.js' }, executableFiles: ['./tools/run.sh'] },
        },
        libFiles: { 'src/index.ts': '', 'cli.js': '#!/usr/bin/env node', 'tools/run.sh': '', 'CHANGELOG.md': '' },
      }).install();
      const [theirs, ours] = [workspace.theirUploads(), workspace.ourUploads()].map(installable);
      // Yarn forgets to mark a bin that only publishConfig names.
      theirs.files = theirs.files.map((file) => file.replace(/^cli\.js$/, 'cli.js*'));
      assert.deepEqual(ours, theirs);
      assert.deepEqual(installable(workspace.pin().ourUploads([], ABSENT)), theirs);
    });

    test("a scope's registry, and publishConfig's", () => {
      const files = {
        npm: { '.npmrc': `@acme:registry=${url('private')}\n` },
        pnpm: { '.npmrc': `@acme:registry=${url('private')}\n` },
        yarn: {
          '.yarnrc.yml': `
            npmScopes:
              acme:
                npmRegistryServer: ${url('default')}
                npmPublishRegistry: ${url('private')}
                npmAuthToken: \${SCOPE_TOKEN:-fallback}
            npmPublishAccess: public`,
        },
      }[command];
      const where = ([{ summary, authorization }]) => [summary, authorization];
      for (const publishConfig of [undefined, { registry: url('other') }]) {
        const workspace = new Workspace(name, { lib: { publishConfig }, files });
        if (command === 'yarn') workspace.install();
        const theirs = where(workspace.theirUploads(['--tag', 'next']));
        assert.deepEqual(where(workspace.ourUploads(['--tag', 'next'])), theirs);
        assertHas(workspace.report, `Publishing @acme/lib@1.0.0 to ${url(theirs[0].split(' ')[0])}`);
      }
    });

    test('a dry run uploads nothing, even through a script that publishes', () => {
      const inner = command === 'yarn' ? 'yarn workspace inner npm publish' : `${command} publish ../inner`;
      const workspace = new Workspace(name, {
        lib: { scripts: { prepack: 'npm run inner', postpublish: inner, inner } },
        files: { 'packages/inner/package.json': { name: 'inner', version: '1.0.0' } },
      });
      if (command === 'yarn') workspace.install();
      assert.deepEqual(workspace.ourUploads(['--dry-run']), []);
      assertHas(workspace.ours(['pack', '--dry-run']).ok, 'Would write');
      assert.deepEqual(registries.uploads(), []);
    });

    if (name === 'pnpm 10' || name === 'pnpm 11') {
      test('a dry run reaches a pnpm that a script starts out of sight', () => {
        const workspace = new Workspace(name, {
          lib: { scripts: { postpublish: 'node ../../release.cjs' } },
          files: {
            'release.cjs': "require('node:child_process').execSync('pnpm publish', { cwd: '../inner' });",
            'packages/inner/package.json': { name: 'inner', version: '1.0.0' },
          },
        });
        assert.deepEqual(workspace.ourUploads(['--dry-run']), []);
        assert.deepEqual(summaries(workspace.ourUploads(['--tag=next'])), [
          'default @acme/lib next',
          'default inner next',
        ]);
      });
    }

    if (command === 'npm') {
      test('the same scripts run, with the same variables', () => {
        const scripts = Object.fromEntries(EVENTS.map((event) => [event, 'node ../../record.cjs']));
        const workspace = new Workspace(name, {
          lib: { scripts, config: { port: 80 } },
          files: { 'record.cjs': RECORD },
        });
        workspace.theirUploads(['--tag=next', '--dry-run']);
        const theirs = workspace.read('scripts.log');
        workspace.write({ 'scripts.log': '' }).ourUploads(['--tag=next', '--dry-run']);
        assert.equal(workspace.read('scripts.log'), theirs);
        assertHas(theirs, 'prepack @acme/lib 80 next true');
      });
    }

    if (command === 'pnpm') {
      test('publishConfig.directory, a jsr: range and a beforePacking hook', () => {
        const workspace = new Workspace(name, {
          lib: { publishConfig: { directory: 'out' } },
          libFiles: {
            'out/package.json': {
              name: '@acme/lib',
              version: '1.0.0',
              dependencies: { '@std/fs': 'jsr:^1', p: 'jsr:@std/path' },
            },
            'out/built.js': '',
          },
        });
        assert.deepEqual(assertSameTarball(workspace).files, ['built.js', 'package.json']);
        workspace.write({
          'package.json': { private: true },
          '.pnpmfile.cjs': 'exports.hooks = { beforePacking: (manifest) => ({ ...manifest, hooked: true }) };',
        });
        assert.equal(workspace.ourUploads()[0].manifest.hooked, true);
        workspace.ours(['publish'], ABSENT).fails('only pnpm can run the beforePacking hook');
      });
    }

    if (command === 'pnpm' && name !== 'pnpm 10') {
      test("pnpm's own files give the registry, the token and the name", () => {
        const workspace = new Workspace(name, {
          lib: { name: 'local', publishConfig: { name: '@acme/renamed' } },
          files: {
            'pnpm-workspace.yaml': `
              packages: ["packages/*"]
              registries:
                "${url('company')}": { scopes: ["@acme"] }`,
            '../home/config/pnpm/auth.ini': `${key('company')}:_authToken=from-pnpm\n`,
          },
        });
        const all = [workspace.theirUploads(), workspace.ourUploads(), workspace.ourUploads([], ABSENT)];
        for (const [{ summary, authorization }] of all) {
          assert.deepEqual([summary, authorization], ['company @acme/renamed latest', 'Bearer from-pnpm']);
        }
      });
    }

    if (command === 'pnpm') {
      test("a member's own .npmrc is followed, or is a doubt where pnpm ignores it", () => {
        const workspace = new Workspace(name, { libFiles: { '.npmrc': `registry=${url('private')}\n` } });
        const theirs = summaries(workspace.theirUploads());
        if (name === 'pnpm 10') return assert.deepEqual(summaries(workspace.ourUploads()), theirs);
        assert.deepEqual(theirs, ['default @acme/lib latest']);
        workspace.ours(['publish']).fails('not clear where', url('private'), url('default'));
      });
    }

    if (command === 'yarn') {
      test('a scope that Yarn installs from one registry and publishes to another is a doubt', () => {
        const workspace = new Workspace(name, {
          files: { '.yarnrc.yml': `npmScopes: { acme: { npmRegistryServer: "${url('private')}" } }` },
        }).install();
        assert.deepEqual(summaries(workspace.theirUploads()), ['default @acme/lib latest']);
        workspace.ours(['publish']).fails('not clear where', url('private'), url('default'));
      });

      test("scripts have their dependencies under Plug'n'Play", () => {
        const script = `node -e "require('other')"`;
        const workspace = new Workspace(name, {
          lib: { dependencies: { other: range }, scripts: { prepublishOnly: script, prepack: script } },
          files: {
            '.yarnrc.yml': 'nodeLinker: pnp\n',
            'packages/other/package.json': { name: 'other', version: '2.0.0' },
            'packages/other/index.js': '',
          },
        }).install();
        assert.deepEqual(workspace.ourUploads()[0].manifest.dependencies, { other: '^2.0.0' });
      });
    }
  });
}
