import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Project, under } from '../../support/project.mjs';
import { addCommand, pathWith, startRegistries, withoutManagers } from '../../support/registry.mjs';

export const registries = await startRegistries();

const installed = (file) => path.join(import.meta.dirname, 'node_modules', file);

const NPM = { command: 'npm', publish: ['publish'], range: '*' };
const PNPM = {
  command: 'pnpm',
  publish: ['publish'],
  range: 'workspace:^',
  files: { 'pnpm-workspace.yaml': 'packages: ["packages/*"]\n' },
};

export const MANAGERS = {
  'npm 10': { ...NPM, folder: 'npm10', entry: 'bin/npm-cli.js' },
  'npm 11': { ...NPM, folder: 'npm11', entry: 'bin/npm-cli.js' },
  'npm 12': { ...NPM, folder: 'npm12', entry: 'bin/npm-cli.js' },
  'pnpm 10': { ...PNPM, folder: 'pnpm10', entry: 'bin/pnpm.cjs' },
  'pnpm 11': { ...PNPM, folder: 'pnpm11', entry: 'bin/pnpm.mjs' },
  'pnpm 12': { ...PNPM, folder: 'pnpm12', entry: 'bin/pnpm.mjs' },
  'Yarn 4': {
    command: 'yarn',
    publish: ['npm', 'publish'],
    range: 'workspace:^',
    folder: 'yarn4',
    entry: 'bin/yarn.js',
    files: { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  },
};

/** A workspace of one manager. Its commands run in `packages/lib` and reach only the mock registries. */
export class Workspace extends Project {
  constructor(name, { root, lib, libFiles, files } = {}) {
    const manager = MANAGERS[name];
    const { version } = JSON.parse(fs.readFileSync(installed(`${manager.folder}/package.json`), 'utf8'));
    super(
      {
        'package.json': { name: 'root', private: true, workspaces: ['packages/*'], ...root },
        ...under('packages/lib', {
          'package.json': { name: '@acme/lib', version: '1.0.0', ...lib },
          'index.js': '',
          ...libFiles,
        }),
        ...manager.files,
        ...files,
      },
      { linksProduct: false },
    );
    Object.assign(this, { manager, version, env: registries.environment(this) });
    const entry = JSON.stringify(installed(`${manager.folder}/${manager.entry}`));
    const code = `
      const { spawnSync } = require('node:child_process');
      process.exit(spawnSync(process.execPath, [${entry}, ...process.argv.slice(2)], { stdio: 'inherit' }).status);`;
    this.withManager = { PATH: pathWith(addCommand(this, `with/${manager.command}`, code)) };
  }

  options({ hasManager = true, cwd = 'packages/lib', env } = {}) {
    return { cwd, env: { ...this.env, ...(hasManager ? this.withManager : withoutManagers(this)), ...env } };
  }

  /** Runs the package manager. */
  own(args, options) {
    return this.node([installed(`${this.manager.folder}/${this.manager.entry}`), ...args], this.options(options));
  }

  ours(args, options) {
    return this.devloader(args, this.options(options));
  }

  /** What the manager itself uploads. */
  theirUploads(flags = [], options = {}) {
    const key = this.manager.command === 'yarn' ? 'npmRegistryServer' : 'registry';
    assert.match(this.own(['config', 'get', key], { ...options, cwd: '.' }).ok, /^http:\/\/127\.0\.0\.1:/m);
    assert.equal(typeof this.own([...this.manager.publish, ...flags], options).ok, 'string');
    return registries.uploads();
  }

  ourUploads(flags = [], options = {}) {
    this.report = this.ours(['publish', ...flags], options).ok;
    return registries.uploads();
  }

  install(flags = []) {
    assert.equal(typeof this.own(['install', ...flags], { cwd: '.' }).ok, 'string');
    return this;
  }

  /** Names the manager in the root's manifest, which is all that is known of it when it is not on the PATH. */
  pin() {
    const packageManager = `${this.manager.command}@${this.version}`;
    return this.write({ 'package.json': { ...JSON.parse(this.read('package.json')), packageManager } });
  }
}
