// The release workflow's own steps, against a registry on loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { PLATFORMS, addonName, hostPlatform } from '../../scripts/addon/platforms.mjs';
import { copyOfCheckout } from '../support/checkout.mjs';
import { PRODUCT, Project, assertHas, linuxOnly } from '../support/project.mjs';

const REPOSITORY = 'https://git.example.invalid/x/devloader';
const NAMES = [...PLATFORMS.map(({ name }) => `@x/devloader-${name}`), '@x/devloader'];

/** Keeps what is published with the token `secret`, and serves it. It refuses the names in `down`. */
async function startRegistry(t) {
  const registry = { packages: {}, tarballs: {}, published: [], down: [] };
  const server = http.createServer(async (request, response) => {
    const name = decodeURIComponent(request.url.slice(1));
    const answer = (status, body = {}) =>
      response.writeHead(status).end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
    if (request.method === 'GET') {
      const found = registry.packages[name] ?? registry.tarballs[name];
      return answer(found ? 200 : 404, found);
    }
    const sent = await json(request);
    if (request.headers.authorization !== 'Bearer secret' || registry.down.includes(name)) return answer(403);
    const kept = (registry.packages[name] ??= { name, versions: {}, 'dist-tags': {} });
    Object.assign(kept.versions, sent.versions);
    Object.assign(kept['dist-tags'], sent['dist-tags']);
    kept['dist-tags'].latest ??= Object.keys(sent.versions)[0];
    for (const [file, { data }] of Object.entries(sent._attachments)) {
      registry.tarballs[`${name}/-/${file}`] = Buffer.from(data, 'base64');
    }
    registry.published.push(name);
    return answer(200);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return Object.assign(registry, { url: `http://127.0.0.1:${server.address().port}/` });
}

/** A checkout at `version`, with the addons that the build jobs would hand on. */
function checkoutAt(version) {
  const checkout = copyOfCheckout();
  return checkout.write({
    'package.json': { ...JSON.parse(checkout.read('package.json')), version },
    'Cargo.toml': checkout.read('Cargo.toml').replace(/^version = .*/m, `version = "${version}"`),
    ...Object.fromEntries(PLATFORMS.map(({ name }) => [`addons/${addonName(name)}`, name])),
  });
}

const pack = (checkout, tag) =>
  checkout.node([
    'scripts/release/pack.mjs',
    `--tag=${tag}`,
    `--repository=${REPOSITORY}`,
    '--addons=addons',
    '--out=out',
  ]);

async function finish(running) {
  const [status] = await running.ended;
  return { status, text: running.text };
}

function publish(checkout, registry, NPM_TOKEN = 'secret') {
  const env = {
    NPM_TOKEN,
    GITHUB_ACTIONS: 'true',
    npm_config_registry: registry.url,
    npm_config_userconfig: checkout.path('no-settings'),
    npm_config_cache: checkout.path('cache'),
  };
  return finish(checkout.start(['scripts/release/publish.mjs', 'out'], { env }));
}

test('a first release takes a token, goes on after a failure, and installs', async (t) => {
  const registry = await startRegistry(t);
  const checkout = checkoutAt('1.2.3');
  const addon = addonName(hostPlatform());
  fs.copyFileSync(path.join(PRODUCT, addon), checkout.path(`addons/${addon}`));
  const before = checkout.read('package.json');
  assertHas(pack(checkout, 'v1.2.3').ok, 'x-devloader-1.2.3.tgz');
  assert.equal(checkout.read('package.json'), before);

  const withoutToken = await publish(checkout, registry, '');
  assert.equal(withoutToken.status, 1);
  assertHas(withoutToken.text, 'trusted publishing cannot make a package');

  registry.down = [NAMES[1]];
  assert.equal((await publish(checkout, registry)).status, 1);
  assert.deepEqual(registry.published, [NAMES[0]]);
  registry.down = [];
  const again = await publish(checkout, registry);
  assert.equal(again.status, 0, again.text);
  assert.deepEqual(registry.published, NAMES);
  for (const { versions, 'dist-tags': tags } of Object.values(registry.packages)) {
    assert.deepEqual(tags, { latest: '1.2.3' });
    assert.equal(versions['1.2.3'].repository.url, `git+${REPOSITORY}.git`);
  }

  const user = new Project(
    {
      'package.json': {},
      '.npmrc': `@x:registry=${registry.url}\naudit=false\n`,
      'main.ts': 'enum Answer { Yes = 42 }\nconsole.log(Answer.Yes);',
      'install.cjs': "require('node:child_process').execSync('npm install @x/devloader', { stdio: 'inherit' });",
    },
    { linksProduct: false },
  );
  const install = await finish(user.start(['install.cjs']));
  assert.equal(install.status, 0, install.text);
  assert.deepEqual(fs.readdirSync(user.path('node_modules/@x')), ['devloader', `devloader-${hostPlatform()}`]);
  assert.equal(user.load('main.ts').output, '42');
});

for (const [version, tag] of [
  ['1.11.0-beta.1', 'next'],
  ['1.9.1', 'release-1.9'],
]) {
  test(`${version} after 1.10.0 is tagged ${tag}`, async (t) => {
    const registry = await startRegistry(t);
    for (const name of NAMES) {
      registry.packages[name] = {
        name,
        versions: { '1.10.0': { name, version: '1.10.0' } },
        'dist-tags': { latest: '1.10.0' },
      };
    }
    const checkout = checkoutAt(version);
    assertHas(pack(checkout, `v${version}`).ok, `x-devloader-${version}.tgz`);
    const { status, text } = await publish(checkout, registry);
    assert.equal(status, 0, text);
    for (const name of NAMES)
      assert.deepEqual(registry.packages[name]['dist-tags'], { latest: '1.10.0', [tag]: version });
  });
}

test('nothing is packed from a wrong tag or without every addon', () => {
  const checkout = checkoutAt('1.2.3');
  pack(checkout, 'v1.2.4').fails('The tag is v1.2.4, but package.json is at 1.2.3');
  checkout.remove('addons/devloader.win32-arm64-msvc.node');
  pack(checkout, 'v1.2.3').fails('devloader.win32-arm64-msvc.node');
  assert.equal(checkout.has('out'), false);
});

test('each platform has a package that fits it, and a job that builds it', () => {
  const workflow = fs.readFileSync(path.join(PRODUCT, '.github/workflows/release.yml'), 'utf8');
  assert.deepEqual(fs.readdirSync(path.join(PRODUCT, 'npm')).sort(), PLATFORMS.map(({ name }) => name).sort());
  for (const { name, target } of PLATFORMS) {
    const manifest = JSON.parse(fs.readFileSync(path.join(PRODUCT, 'npm', name, 'package.json'), 'utf8'));
    const [os, cpu, libc] = name.split('-');
    assert.deepEqual(
      [manifest.name, manifest.os, manifest.cpu, manifest.libc?.[0], manifest.files],
      [`@x/devloader-${name}`, [os], [cpu], { gnu: 'glibc', musl: 'musl' }[libc], [addonName(name)]],
    );
    assertHas(workflow, `platform: ${name}, target: ${target},`);
  }
});

test('an addon that needs more of a system than Node does is refused', linuxOnly('glibc'), () => {
  const folder = new Project({
    'check.mjs': `
      import { checkLinkage } from './node_modules/@x/devloader/scripts/addon/linkage.mjs';
      checkLinkage(...process.argv.slice(2));`,
    'runtime.dll': '\0KERNEL32.dll\0VCRUNTIME140.dll\0',
    'static.dll': '\0KERNEL32.dll\0',
  });
  const check = (file, platform) => folder.node(['check.mjs', folder.path(file), platform]);
  const calling = (name) => {
    const input = `int ${name}(void); int call(void) { return ${name}(); }`;
    assert.equal(folder.run('cc', ['-shared', '-fPIC', '-xc', '-', '-o', name], { input }).output, '');
    return name;
  };
  assert.equal(check(calling('getpid'), 'linux-x64-gnu').output, '');
  check('getpid', 'linux-x64-musl').fails('GLIBC_2.');
  check(calling('gettid'), 'linux-x64-gnu').fails('GLIBC_2.30');
  check(calling('not_in_glibc'), 'linux-x64-gnu').fails('not_in_glibc');
  check('runtime.dll', 'win32-x64-msvc').fails('VCRUNTIME140.dll');
  assert.equal(check('static.dll', 'win32-x64-msvc').output, '');
});
