import path from 'node:path';
import { LOADER_URL, PRODUCT, Project, link } from '../../support/project.mjs';

const MODULES = path.join(import.meta.dirname, 'node_modules');

export const tool = (file) => path.join(MODULES, file);

export const BY_IMPORT = ['--import', LOADER_URL];
export const BY_REQUIRE = ['--require', path.join(PRODUCT, 'register.cjs')];

/** Node 26 deprecates `module.register()`, which several of these tools call. */
export const QUIET = ['--no-deprecation', '--disable-warning=ExperimentalWarning'];

/** Node's flags for each order of the loader and a tool's preload, which is given as its flag and its file. */
export function orders(flag, file) {
  const loader = flag === '--require' ? BY_REQUIRE : BY_IMPORT;
  return Object.entries({
    'the loader first': [...QUIET, ...loader, flag, file],
    'the tool first': [...QUIET, flag, file, ...loader],
  });
}

/** A project of this `type` in which `tools` are installed. */
export const projectWith = (tools, type, files) =>
  new Project({
    'package.json': { type, workspaces: ['packages/*'], conditions: ['development'] },
    'tsconfig.json': { compilerOptions: { target: 'es2022', module: 'nodenext' } },
    ...Object.fromEntries(tools.map((name) => [`node_modules/${name}`, link(tool(name))])),
    ...files,
  });
