// Mock registries on loopback, and a home folder that points every package manager at them.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { MessageChannel, Worker, isMainThread, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { gunzipSync } from 'node:zlib';

/** Each registry is a path of the one server. */
function serve(port) {
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const isUpload = request.method === 'PUT';
    if (isUpload)
      port.postMessage({ registry: request.url.split('/')[1], authorization: request.headers.authorization, body });
    response.writeHead(isUpload ? 200 : 404, { 'content-type': 'application/json' }).end('{}');
  });
  server.listen(0, '127.0.0.1', () => port.postMessage(server.address().port));
}

if (!isMainThread) serve(workerData);

/** The files of a tarball by name, each with its text and whether it is executable. */
export function untar(bytes) {
  const archive = gunzipSync(bytes);
  const files = {};
  for (let at = 0; archive[at];) {
    const field = (start, length) => archive.toString('utf8', at + start, at + start + length).replace(/\0.*/s, '');
    const size = Number.parseInt(field(124, 12), 8);
    files[field(0, 100).replace(/^package\//, '')] = {
      text: archive.toString('utf8', at + 512, at + 512 + size),
      isExecutable: (Number.parseInt(field(100, 8), 8) & 0o100) !== 0,
    };
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}

/** Puts a command that runs `code` beside `project`, and returns its folder. */
export function addCommand(project, name, code) {
  project.write({
    [`../${name}`]: `#!/usr/bin/env node\n${code}\n`,
    [`../${name}.cmd`]: `@node "%~dp0${path.basename(name)}" %*\r\n`,
  });
  fs.chmodSync(project.path(`../${name}`), 0o755);
  return path.dirname(project.path(`../${name}`));
}

export const pathWith = (folder) => [folder, path.dirname(process.execPath), process.env.PATH].join(path.delimiter);

/** Variables under which whatever pnpm or Yarn the machine has is out of reach. */
export function withoutManagers(project) {
  const [folder] = ['pnpm', 'yarn'].map((name) => addCommand(project, `without/${name}`, 'process.exit(1);'));
  return { PATH: pathWith(folder) };
}

/** The server has a thread of its own, since the tests block theirs while a command runs. */
export async function startRegistries() {
  const { port1: port, port2 } = new MessageChannel();
  new Worker(new URL(import.meta.url), { workerData: port2, transferList: [port2] }).unref();
  const [number] = await once(port, 'message');
  const url = (name) => `http://127.0.0.1:${number}/${name}/`;
  const key = (name) => url(name).slice('http:'.length);

  return {
    url,
    key,

    /** Gives `project` a home in which `default` is the registry, and returns the variables that lead there. */
    environment(project) {
      const home = project.path('../home');
      project.write({
        '../home/.npmrc': [
          `registry=${url('default')}`,
          `@jsr:registry=${url('default')}`,
          ...['default', 'private', 'other'].map((name) => `${key(name)}:_authToken=from-npmrc`),
        ].join('\n'),
        '../home/.yarnrc': `registry "${url('default')}"\n`,
        '../home/.yarnrc.yml': [
          `npmRegistryServer: ${url('default')}`,
          'npmAuthToken: from-yarnrc',
          'unsafeHttpWhitelist: [127.0.0.1]',
          'enableTelemetry: false',
          'enableImmutableInstalls: false',
        ].join('\n'),
      });
      const isForAManager = (name) => /^(p?npm_config_|yarn_|corepack_|actions_id_|ci$)|_proxy$/i.test(name);
      const inherited = Object.keys(process.env).filter(isForAManager);
      return {
        ...Object.fromEntries(inherited.map((name) => [name, undefined])),
        HOME: home,
        USERPROFILE: home,
        XDG_CONFIG_HOME: project.path('../home/config'),
        XDG_DATA_HOME: project.path('../home/data'),
        XDG_STATE_HOME: project.path('../home/state'),
        npm_config_update_notifier: 'false',
        pnpm_config_update_notifier: 'false',
      };
    },

    /** What has been uploaded since the last call. */
    uploads() {
      const uploads = [];
      for (let next; (next = receiveMessageOnPort(port));) {
        const { registry, authorization, body } = next.message;
        const { name, access, versions, 'dist-tags': tags, _attachments: attachments } = JSON.parse(body);
        uploads.push({
          summary: `${registry} ${name} ${Object.keys(tags)}`,
          authorization,
          access,
          manifest: Object.values(versions)[0],
          files: untar(Buffer.from(Object.values(attachments)[0].data, 'base64')),
        });
      }
      return uploads;
    },
  };
}
