// Lays a project out in a temporary folder and runs real processes in it.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { spawnable } from '../../scripts/run.mjs';

export const PRODUCT = path.resolve(import.meta.dirname, '../..');
export const LOADER_URL = pathToFileURL(path.join(PRODUCT, 'loader.mjs')).href;
export const CLI = path.join(PRODUCT, 'lib/cli/devloader.cjs');
export const IMPORT = ['--import', '@x/devloader'];
export const REQUIRE = ['--require', '@x/devloader'];
export const NODE_MAJOR = Number.parseInt(process.versions.node);
export const IS_WINDOWS = process.platform === 'win32';

/** Options for a test of something that Windows lacks, such as `posixOnly('signals')`. */
export const posixOnly = (feature) => ({ skip: IS_WINDOWS && `Windows has no ${feature}` });

/** Options for a test that needs something of Linux's, such as `linuxOnly('ulimit -d')`. */
export const linuxOnly = (feature) => ({ skip: process.platform !== 'linux' && `only Linux has ${feature}` });

/** Output with `/` in its paths on every system, to compare whole. */
export const slashes = (text) => (IS_WINDOWS ? text.replace(/\\+/g, '/') : text);

/** Only there to end a hang. An emulator needs more. */
const PATIENCE_MS = Number(process.env.TEST_PATIENCE_SECONDS ?? 120) * 1000;

const scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'devloader-test-')));
const children = new Set();
process.on('exit', () => {
  children.forEach((child) => child.kill('SIGKILL'));
  try {
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    // Windows keeps a folder while a process is still ending in it.
    if (!IS_WINDOWS) throw error;
  }
});

/** In a project's files, a symbolic link to a path from its root. */
export const link = (target) => ({ [LINK]: target });
const LINK = Symbol('link');

/** `files` with every name put under `folder`. */
export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, body]) => [`${folder}/${name}`, body]));

/** A linked workspace member. */
export const member = (name, manifest, files = {}) => ({
  ...under(`packages/${name}`, { 'package.json': { name, version: '1.0.0', type: 'module', ...manifest }, ...files }),
  [`node_modules/${name}`]: link(`packages/${name}`),
});

/** A workspace's root manifest. */
export const root = (settings = { conditions: ['development'] }) => ({
  'package.json': { name: 'root', private: true, type: 'module', workspaces: ['packages/*'], ...settings },
});

export const FROM_SOURCE = { exports: { development: './src/index.ts', default: './dist/index.js' } };

export class Project {
  constructor(files = {}, { linksProduct = true, name = 'project' } = {}) {
    this.root = path.join(fs.mkdtempSync(`${scratch}/`), name);
    fs.mkdirSync(this.root);
    this.write({ ...(linksProduct && { 'node_modules/@x/devloader': link(PRODUCT) }), ...files });
  }

  path(name) {
    return path.resolve(this.root, name);
  }

  write(files) {
    for (const [name, body] of Object.entries(files)) {
      const file = this.path(name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (body[LINK]) this.#link(body[LINK], file);
      else
        fs.writeFileSync(
          file,
          typeof body === 'string' || Buffer.isBuffer(body) ? body : `${JSON.stringify(body, null, 2)}\n`,
        );
    }
    return this;
  }

  /** On Windows a link to a folder is a junction, as package managers make it. */
  #link(target, file) {
    const absolute = this.path(target);
    if (IS_WINDOWS && !fs.statSync(absolute, { throwIfNoEntry: false })?.isFile()) {
      fs.symlinkSync(absolute, file, 'junction');
      return;
    }
    fs.symlinkSync(path.isAbsolute(target) ? target : path.relative(path.dirname(file), absolute), file, 'file');
    // Wine says that it made one. `npm run test:platforms` counts these tests as skipped.
    if (IS_WINDOWS && !fs.existsSync(file)) throw new Error('This system makes no links to files.');
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  #options({ cwd = '.', env = {}, ...rest } = {}) {
    const inherited = Object.entries(process.env).filter(
      ([name]) =>
        name !== 'Path' &&
        !/^(NODE_(OPTIONS|ENV|TEST_CONTEXT)$|DEVLOADER_|npm_(?!config_(registry|cache|userconfig)$)|FORCE_COLOR)/.test(
          name,
        ),
    );
    const PATH = [path.dirname(process.execPath), process.env.PATH].join(path.delimiter);
    const own = {
      PATH,
      NO_COLOR: '1',
      XDG_CACHE_HOME: path.join(scratch, 'cache'),
      npm_config_update_notifier: 'false',
    };
    return { cwd: this.path(cwd), env: { ...Object.fromEntries(inherited), ...own, ...env }, ...rest };
  }

  run(command, args, options) {
    const result = spawnSync(...spawnableHere(command, args), {
      encoding: 'utf8',
      timeout: PATIENCE_MS,
      killSignal: 'SIGKILL',
      maxBuffer: Infinity,
      windowsVerbatimArguments: isBatchFile(command),
      ...this.#options(options),
    });
    assert.ifError(result.error);
    return new Result(result);
  }

  node(args, options) {
    return this.run(process.execPath, args, options);
  }

  /** Runs a file under the loader. */
  load(file, options) {
    return this.node([...IMPORT, file], options);
  }

  devloader(args, options) {
    return this.node([CLI, ...args], options);
  }

  start(args, options) {
    return new Running(spawn(process.execPath, args, this.#options(options)));
  }
}

const isBatchFile = (command) => IS_WINDOWS && path.isAbsolute(command) && fs.existsSync(`${command}.cmd`);

/** On Windows a bin is run through the batch file beside it. */
function spawnableHere(command, args) {
  if (!isBatchFile(command)) return spawnable(command, args);
  const line = [`${command}.cmd`, ...args].map((word) => `"${word.replaceAll('"', '""')}"`).join(' ');
  return [process.env.ComSpec ?? 'cmd.exe', ['/d', '/s', '/c', `"${line}"`]];
}

const lineFeeds = (text) => (IS_WINDOWS ? text.replaceAll('\r\n', '\n') : text);

class Result {
  constructor({ status, signal, stdout, stderr }) {
    Object.assign(this, { status, signal, stdout: lineFeeds(stdout).trimEnd(), stderr: lineFeeds(stderr).trimEnd() });
  }

  /** The output of a process that has to succeed. */
  get ok() {
    assert.equal(this.status, 0, `${this.signal ?? ''}\n${this.stdout}\n${this.stderr}`);
    return this.stdout;
  }

  /** The same, with nothing on stderr. */
  get output() {
    const { ok } = this;
    assert.equal(this.stderr, '');
    return ok;
  }

  get json() {
    return JSON.parse(this.output);
  }

  /** Asserts an orderly failure whose stderr has each of `parts`. */
  fails(...parts) {
    assert.ok(
      this.status > 0 && this.status < 128,
      `status ${this.status} ${this.signal}\n${this.stdout}\n${this.stderr}`,
    );
    for (const part of parts) assertHas(this.stderr, part);
    return this;
  }
}

class Running {
  text = '';

  constructor(child) {
    this.child = child;
    this.ended = once(child, 'close');
    children.add(child);
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (this.text = lineFeeds(this.text + chunk)));
  }

  /** Waits for `part`, and forgets the output up to it. */
  async sees(part) {
    const spellings = IS_WINDOWS ? [part, part.replaceAll('/', '\\')] : [part];
    const seen = () => spellings.find((spelling) => this.text.includes(spelling));
    await until(
      () => seen() !== undefined,
      () => `never saw ${JSON.stringify(part)} in:\n${this.text}`,
    );
    this.text = this.text.slice(this.text.indexOf(seen()) + part.length);
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

export async function until(holds, describe = () => `never true: ${holds}`) {
  for (let waited = 0; !(await holds()); waited += 50) {
    assert.ok(waited < PATIENCE_MS / 4, describe());
    await sleep(50);
  }
}

/** A `/` in `part` also stands for the system's own separator. */
export function assertHas(text, part) {
  const has = (whole) => (part instanceof RegExp ? part.test(whole) : whole.includes(part));
  assert.ok(has(text) || has(slashes(text)), `expected ${part} in:\n${text}`);
}
