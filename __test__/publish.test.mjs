// Where a package goes, with only npm at hand. Every registry here is a mock on loopback.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { Project, assertHas, under } from './support/project.mjs';
import { startRegistries, withoutManagers } from './support/registry.mjs';

const { url, key, environment, uploads } = await startRegistries();

const WITH_GIT = { skip: spawnSync('git', ['--version']).error && 'git is not installed' };

const PNPM = (more = '') => ({ 'pnpm-workspace.yaml': `packages: ["packages/*"]\n${more}\n` });
const SCOPE_IN_PNPM = PNPM(`registries: { "@acme": "${url('private')}" }`);

function create(files, manifest) {
  const project = new Project({
    'package.json': { private: true, workspaces: ['packages/*'] },
    ...under('packages/lib', { 'package.json': { name: '@acme/lib', version: '1.0.0', ...manifest }, 'index.js': '' }),
    ...files,
  });
  const env = { ...environment(project), ...withoutManagers(project) };
  project.publish = (flags = [], more = {}) =>
    project.devloader(['publish', ...flags], { cwd: 'packages/lib', env: { ...env, ...more } });
  return project;
}

const summaries = () => uploads().map(({ summary }) => summary);

for (const [name, files, expected, { flags, env, manifest } = {}] of [
  ["pnpm's scope", SCOPE_IN_PNPM, 'private'],
  ["pnpm's default", PNPM(`registry: ${url('private')}`), 'private'],
  ["pnpm's variable", PNPM(), 'private', { env: { pnpm_config_registry: url('private') } }],
  [
    "the root's .npmrc under pnpm, beside the package's",
    { ...PNPM(), '.npmrc': `@acme:registry=${url('private')}`, 'packages/lib/.npmrc': 'access=public' },
    'private',
  ],
  [
    "publishConfig over pnpm's scope",
    SCOPE_IN_PNPM,
    'other',
    { manifest: { publishConfig: { registry: url('other') } } },
  ],
  ['a flag for the scope', SCOPE_IN_PNPM, 'other', { flags: [`--@acme:registry=${url('other')}`] }],
  ["Yarn's registry for publishing", { '.yarnrc.yml': `npmPublishRegistry: ${url('private')}` }, 'private'],
  ["Yarn 1's scope", { '.yarnrc': `"@acme:registry" "${url('private')}"` }, 'private'],
  [
    'the .npmrc of a package that is no member',
    { 'package.json': { workspaces: ['apps/*'] }, 'packages/lib/.npmrc': `registry=${url('private')}` },
    'private',
  ],
]) {
  test(`it follows ${name}`, () => {
    assertHas(create(files, manifest).publish(flags, env).ok, `Publishing @acme/lib@1.0.0 to ${url(expected)}`);
    assert.deepEqual(summaries(), [`${expected} @acme/lib latest`]);
  });
}

test('an address that npm masks in its listing is still the one used', () => {
  const feed = 'private/123e4567-e89b-12d3-a456-426614174000';
  assertHas(
    create({ ...PNPM(), '.npmrc': `@acme:registry=${url(feed)}\n${key(feed)}:_authToken=t` }).publish().ok,
    url('private'),
  );
  assert.deepEqual(summaries(), ['private @acme/lib latest']);
});

for (const [name, files, flags] of [
  ["--registry against pnpm's scope", SCOPE_IN_PNPM, [`--registry=${url('default')}`]],
  ['a member .npmrc that npm ignores', { 'packages/lib/.npmrc': `@acme:registry=${url('private')}` }],
  ['a scope that only npm knows, under Yarn', { '.yarnrc.yml': '', '.npmrc': `@acme:registry=${url('private')}` }],
  ['the files of two managers', { ...PNPM(), '.yarnrc.yml': `npmPublishRegistry: ${url('private')}` }],
  ["Bun's scope", { 'bunfig.toml': `[install.scopes]\nacme = { token = "t", url = "${url('private')}" }` }],
  ["Lerna's registry", { 'lerna.json': { command: { publish: { registry: url('private') } } } }],
]) {
  test(`it refuses ${name}, before any script runs`, () => {
    const project = create(files, { scripts: { prepublishOnly: 'mkdir ran' } });
    project.publish(flags).fails('not clear where', url('private'), url('default'), '--@acme:registry=');
    assert.deepEqual([summaries(), project.has('packages/lib/ran')], [[], false]);
  });
}

test('it refuses an address with a variable that is not set, and a hook that may choose one', () => {
  create(PNPM('registries: { "@acme": "${COMPANY_REGISTRY}" }')).publish().fails('${COMPANY_REGISTRY}');
  const hook = 'exports.hooks = { updateConfig: (config) => ({ ...config, registries: {} }) };';
  create({ ...PNPM(), '.pnpmfile.cjs': hook })
    .publish()
    .fails('.pnpmfile.cjs may choose the registry');
  assert.deepEqual(summaries(), []);
});

test("Yarn's general token goes only where Yarn would send it", () => {
  const project = create({
    '.yarnrc.yml': `npmRegistries: { "${key('company')}": { npmAuthIdent: "me:secret" } }`,
  });
  const sent = (registry) => project.publish([`--registry=${url(registry)}`]).ok && uploads()[0].authorization;
  assert.deepEqual(['default', 'other', 'company'].map(sent), [
    'Bearer from-yarnrc',
    'Bearer from-npmrc',
    `Basic ${btoa('me:secret')}`,
  ]);
});

test("devEngines that name pnpm stop nothing, and pnpm's options hold", () => {
  const devEngines = { packageManager: { name: 'pnpm', version: '^11.0.0', onFail: 'download' } };
  const project = create(
    { ...PNPM('tag: beta\naccess: public'), 'package.json': { private: true, devEngines } },
    { devEngines, scripts: { prepack: 'mkdir ran' } },
  );
  assertHas(project.publish().ok, '+ @acme/lib@1.0.0');
  const [{ summary, access }] = uploads();
  assert.deepEqual([summary, access, project.has('packages/lib/ran')], ['default @acme/lib beta', 'public', true]);
});

test('--dry-run and --tag reach every script, however they are given', () => {
  const scripts = { prepack: 'npm publish ../inner', postpublish: 'npm publish ../inner' };
  const project = create(
    { 'packages/inner/package.json': { name: 'inner', version: '1.0.0' }, ...PNPM(), 'package.json': {} },
    { scripts },
  );
  assertHas(project.publish(['--dry-run']).ok, `Would publish @acme/lib@1.0.0 to ${url('default')}`);
  assertHas(project.publish([], { npm_config_dry_run: 'true' }).ok, 'Would publish');
  assert.deepEqual(summaries(), []);
  assertHas(project.publish(['--tag', 'next']).ok, 'Publishing');
  assert.deepEqual(summaries(), ['default inner next', 'default @acme/lib next', 'default inner next']);
});

test('--json leaves stdout to npm', () => {
  const { ok, stderr } = create(PNPM()).publish(['--json', '--dry-run']);
  assertHas(JSON.stringify(JSON.parse(ok)), '@acme/lib@1.0.0');
  assertHas(stderr, 'Would publish');
});

test("pnpm's Git checks stop it where they are asked for, and warn where they are not", WITH_GIT, () => {
  const project = create(PNPM('gitChecks: true'));
  assert.equal(project.run('git', ['init', '--quiet']).status, 0);
  project.publish().fails('not committed', '--no-git-checks');
  assert.doesNotMatch(project.publish(['--no-git-checks', '--dry-run']).stderr, /not committed/);
  assertHas(project.write(PNPM()).publish(['--dry-run']).stderr, 'pnpm would stop here');
  assert.deepEqual(summaries(), []);
});

test('it refuses a private package, and any package but this one, before any script runs', () => {
  const scripts = { prepublishOnly: 'mkdir ran' };
  const [secret, open] = [create({}, { private: true, scripts }), create({}, { scripts })];
  secret.publish().fails('"private"');
  for (const flags of [['--workspaces'], ['-r'], ['../other']]) open.publish(flags).fails('one package');
  assert.ok(!secret.has('packages/lib/ran') && !open.has('packages/lib/ran'));
});
