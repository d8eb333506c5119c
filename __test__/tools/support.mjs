import fs from 'node:fs';
import path from 'node:path';
import { FROM_SOURCE, PRODUCT, Project, link, member, root, under, until } from '../support/project.mjs';

export const MODULES = path.join(import.meta.dirname, 'node_modules');

const BINS = {
  eslint: 'eslint/bin/eslint.js',
  jest: 'jest/bin/jest.js',
  mocha: 'mocha/bin/mocha.js',
  pnpm: 'pnpm/bin/pnpm.cjs',
  prettier: 'prettier/bin/prettier.cjs',
  publint: 'publint/src/cli.js',
  tsc: '../../../node_modules/typescript/bin/tsc',
  tsserver: '../../../node_modules/typescript/bin/tsserver',
  verdaccio: 'verdaccio/bin/verdaccio',
  vite: 'vite/bin/vite.js',
  vitest: 'vitest/vitest.mjs',
  webpack: 'webpack-cli/bin/cli.js',
  yarn1: 'yarn/bin/yarn.js',
  yarn4: 'yarn-berry/bin/yarn.js',
};

export const bin = (name) => path.join(MODULES, BINS[name]);

/** Links that make these tools dependencies of a project. */
export const installed = (...names) => installedFrom(MODULES, ...names);

/** The same, for the tools of a group that has its own `node_modules`. */
export const installedFrom = (modules, ...names) =>
  Object.fromEntries(names.map((name) => [`node_modules/${name}`, link(path.join(modules, name))]));

/** Makes files an hour old. */
export function age(project, ...names) {
  const then = new Date(Date.now() - 3_600_000);
  for (const name of names) fs.utimesSync(project.path(name), then, then);
}

/** Several tools have `development` among their own conditions, so that one does not show an adapter at work. */
export const OWN_ROOT = root({ conditions: ['own', 'development'] });
export const BY_OWN_CONDITION = { exports: { own: './src/index.ts', default: './dist/index.js' } };

/** A package that exports `name`, with a build that says so. */
export const withOldBuild = (name) =>
  member(name, BY_OWN_CONDITION, {
    'src/index.ts': "enum Name { Own = 'source' }\nexport const name: string = Name.Own;",
    'dist/index.js': "export const name = 'built';",
  });

/** The same, with no build. */
export const unbuilt = (name) =>
  Object.fromEntries(Object.entries(withOldBuild(name)).filter(([file]) => !file.includes('/dist/')));

/** Keeps tools from reaching for the network. */
export const OFFLINE = {
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  ASTRO_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NODE_OPTIONS: `--require ${JSON.stringify(path.join(import.meta.dirname, 'offline.cjs'))}`,
  TURBO_NO_UPDATE_NOTIFIER: '1',
  TURBO_TELEMETRY_DISABLED: '1',
};

export const versionOf = (modules, name) =>
  JSON.parse(fs.readFileSync(path.join(modules, name, 'package.json'), 'utf8')).version;

/**
 * Makes each of `CHANGES` and waits until `shows` its name. A watcher may not be listening yet when the last result
 * appears, so a change is made again until it is seen.
 */
export async function followChanges(project, shows, describe) {
  for (const [change, name] of CHANGES) {
    let tries = 0;
    await until(
      () => {
        if (tries++ % 40 === 0) project.write(change);
        return shows(name);
      },
      () => `never got ${name}:\n${describe()}`,
    );
  }
}

let tarball;

/** This package as `npm pack` makes it, with the addon that has been built. */
export function packedProduct() {
  if (!tarball) {
    const folder = new Project({}, { linksProduct: false });
    tarball = folder.path(
      folder.run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder.root], { cwd: PRODUCT })
        .ok,
    );
  }
  return tarball;
}

/** What `src/all.ts` of `everyConvention` exports as `all`. */
export const ALL = 'condition fallback source-field alias tsconfig source-dependency src-workspace <b> habit 7';

const stale = 'export const name = "STALE";';

/** A workspace whose `src/all.ts` reaches one unbuilt package by each convention. */
export function everyConvention(files) {
  const named = (name) => `export const name: string = '${name}';\n`;
  return new Project({
    ...root({
      conditions: ['development'],
      mainFields: ['source', 'main'],
      sourceDependencies: ['vendored'],
      monorepoConfig: { srcWorkspaces: ['unlinked/*'] },
      dependencies: { vendored: '*' },
    }),
    'tsconfig.json': { compilerOptions: { module: 'nodenext', target: 'es2022', jsx: 'react-jsx' } },
    ...member('by-condition', FROM_SOURCE, {
      'src/index.ts': "export { name } from './name.js';",
      'src/name.ts': "enum Name { Own = 'condition' }\nexport const name: string = Name.Own;",
      'dist/index.js': stale,
    }),
    ...member('by-fallback', { exports: './dist/index.js|./src/index.ts' }, { 'src/index.ts': named('fallback') }),
    ...member(
      'by-source',
      { source: 'src/index.ts', main: 'dist/index.js' },
      { 'src/index.ts': named('source-field'), 'dist/index.js': stale },
    ),
    ...member('by-alias', { source: { './lib/**': './src/$1' } }, { 'src/deep.ts': named('alias') }),
    ...member(
      'by-tsconfig',
      { exports: './dist/index.js' },
      { 'src/index.tsx': named('tsconfig'), 'tsconfig.json': { compilerOptions: { rootDir: 'src', outDir: 'dist' } } },
    ),
    ...under('node_modules/vendored', {
      'package.json': { name: 'vendored', private: true, type: 'module', source: 'src' },
      'src/index.js': "export { name } from './name.js';\nexport const element = <b />;",
      'src/name.ts': named('source-dependency'),
    }),
    ...under('node_modules/react', {
      'package.json': {
        name: 'react',
        exports: { './jsx-runtime': './runtime.js', './jsx-dev-runtime': './runtime.js' },
      },
      'runtime.js': 'exports.jsx = exports.jsxDEV = (tag) => `<${tag}>`;',
    }),
    ...under('unlinked/tools', {
      'package.json': { name: 'unlinked-tools', type: 'module' },
      'src/Thing.ts': named('src-workspace'),
    }),
    'src/local/index.ts': named('habit'),
    'src/seven.mts': 'export default 7 as number;',
    'src/all.ts': `
      import { name as a } from 'by-condition';
      import { name as b } from 'by-fallback';
      import { name as c } from 'by-source';
      import { name as d } from 'by-alias/lib/deep.js';
      import { name as t } from 'by-tsconfig';
      import { name as e, element } from 'vendored';
      import { name as f } from 'unlinked-tools/Thing';
      import { name as g } from './local';
      import seven from './seven.mjs';
      export const all: string = [a, b, c, d, t, e, f, element, g, seven].join(' ');`,
    'src/main.ts': "import { all } from './all.js';\nconsole.log(all);",
    ...files,
  });
}

/** A package with a browser and a Node form, each as source and as a build. */
export const TWO_PLATFORMS = member(
  'platforms',
  {
    exports: {
      development: { browser: './src/browser.ts', default: './src/node.ts' },
      browser: './dist/browser.js',
      default: './dist/node.js',
    },
  },
  Object.fromEntries(
    ['src/browser.ts', 'src/node.ts', 'dist/browser.js', 'dist/node.js'].map((file) => [
      file,
      `export const name = '${file}';`,
    ]),
  ),
);

/** A project for watch mode, which prints `got old`. */
export const CHANGING = {
  ...OWN_ROOT,
  ...member(
    'lib',
    { exports: './src/new.ts|./src/old.ts' },
    { 'src/old.ts': "export const name = 'old';", 'src/other.ts': "export const name = 'other';" },
  ),
  'src/main.ts': "import { name } from 'lib';\nconsole.log(`got ${name}`);",
};

/** Changes to it, each with the name that it then prints: none, an edit, a new file and a changed manifest. */
const CHANGES = [
  [{}, 'old'],
  [{ 'packages/lib/src/old.ts': "export const name = 'edited';" }, 'edited'],
  [{ 'packages/lib/src/new.ts': "export const name = 'new';" }, 'new'],
  [{ 'packages/lib/package.json': { name: 'lib', type: 'module', exports: { own: './src/other.ts' } } }, 'other'],
];
