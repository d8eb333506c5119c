// Publishes the tarballs that pack.mjs made, but for those that the registry has, so it can be run again after a failure.
// Usage: publish.mjs FOLDER
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { PLATFORMS } from '../addon/platforms.mjs';
import { ROOT, fail, output, run, spawnable } from '../run.mjs';

const folder = process.argv[2] ?? fail('Usage: publish.mjs FOLDER');
const { name: main, version } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));

// The platform packages go first, so that the main one never names a version that is not there.
const names = [...PLATFORMS.map((platform) => `${main}-${platform.name}`), main];
const tarballOf = (/** @type {string} */ name) =>
  path.resolve(folder, `${name.slice(1).replace('/', '-')}-${version}.tgz`);
const missing = names.map(tarballOf).filter((file) => !fs.existsSync(file));
if (missing.length > 0) fail(`These tarballs are missing: ${missing.join(', ')}.`);

/** Trusted publishing cannot make a package, so a first release takes a token. npm tries the trust first. */
function withToken() {
  const token = process.env.NPM_TOKEN;
  if (!token) return process.env;
  const registry = output('npm', ['config', 'get', 'registry']).replace(/^https?:|\/$/g, '');
  return { ...process.env, [`npm_config_${registry}/:_authToken`]: token };
}
const env = withToken();

/**
 * @param {string} name
 * @returns {string[]}
 */
function publishedVersions(name) {
  const { status, stdout, stderr } = spawnSync(
    ...spawnable('npm', ['view', name, 'versions', '--json', '--prefer-online']),
    { cwd: ROOT, env, encoding: 'utf8' },
  );
  if (status === 0) return [JSON.parse(stdout || '[]')].flat(2);
  return stderr.includes('E404') ? [] : fail(stderr);
}

/**
 * npm refuses to make a prerelease, or a fix to an older line, the `latest` by default.
 * @param {string[]} versions
 */
function distTag(versions) {
  if (version.includes('-')) return 'next';
  const isLater = (/** @type {string} */ other) =>
    !other.includes('-') && other.localeCompare(version, 'en', { numeric: true }) > 0;
  return versions.some(isLater) ? `release-${version.split('.', 2).join('.')}` : 'latest';
}

for (const name of names) {
  const versions = publishedVersions(name);
  if (versions.includes(version)) {
    console.log(`${name}@${version} is published already.`);
    continue;
  }
  if (versions.length === 0 && process.env.GITHUB_ACTIONS && !process.env.NPM_TOKEN) {
    fail(`${name} is new, and trusted publishing cannot make a package. See "The first release" in docs/releasing.md.`);
  }
  run('npm', ['publish', tarballOf(name), '--access=public', `--tag=${distTag(versions)}`], { env });
}
