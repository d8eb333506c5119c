// What holds for every bundler. The programs in builds/ drive them all in one way.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { Project, assertHas, link, member, root, under } from '../support/project.mjs';
import {
  ALL,
  BY_OWN_CONDITION,
  CHANGING,
  OWN_ROOT,
  TWO_PLATFORMS,
  age,
  everyConvention,
  followChanges,
  versionOf,
} from './support.mjs';

const PRINTS_NAME = { 'src/main.ts': "import { name } from 'lib';\nconsole.log(name);" };
const LIB = {
  'src/index.ts': "export { name } from './name.js';\nexport default 'main' as string;",
  'src/name.ts': "export const name: string = 'source';",
};
const BUILD = { 'dist/index.js': "export const name = 'built';" };

/** As the first release wrote it. */
const FIRST_STUB = `// @x/devloader stub, written by "devloader stub". A build may overwrite it.
import { createRequire } from 'node:module';
const load = createRequire(import.meta.url);
load("@x/devloader");
const source = load("../src/index.ts");
export { source as 'module.exports' };
const _0 = source["default"]; export { _0 as "default" };
const _1 = source["name"]; export { _1 as "name" };
`;

/** `modules` is the `node_modules` that holds the bundler, and `cache` the option that turns its disk cache on. */
export function describeBundler(name, modules, { packageName = name, cache, skips = {} } = {}) {
  const programs = path.join(import.meta.dirname, 'builds');
  const tool = {
    [`node_modules/${packageName}`]: link(path.join(modules, packageName)),
    ...under(
      'builds',
      Object.fromEntries(fs.readdirSync(programs).map((file) => [file, fs.readFileSync(path.join(programs, file))])),
    ),
  };
  const command = (options = {}) => [`builds/${name}.mjs`, JSON.stringify(options)];
  const build = (project, options) => project.node(command(options));
  const prints = (project, options) => build(project, options).output + project.node(['dist/main.mjs']).output;
  const workspace = (files) => new Project({ ...OWN_ROOT, ...tool, ...PRINTS_NAME, ...files });

  describe(`${name} ${versionOf(modules, packageName)}`, () => {
    test('reaches source by every convention', () => {
      assert.equal(prints(everyConvention(tool)), ALL);
    });

    test('in production, bundles the same source where nothing is built', () => {
      const project = everyConvention(tool);
      ['by-condition', 'by-source'].forEach((folder) => project.remove(`packages/${folder}/dist`));
      assert.equal(prints(project, { isProduction: true }), ALL);
    });

    test("follows a tsconfig's customConditions, paths, rootDirs and moduleSuffixes, and preferSource", () => {
      const project = workspace({
        ...root({ preferSource: true }),
        'tsconfig.json': {
          compilerOptions: {
            module: 'preserve',
            customConditions: ['own'],
            paths: { '~/*': ['./src/deep/*'] },
            rootDirs: ['src', 'generated'],
            moduleSuffixes: ['.web', ''],
          },
        },
        ...member('lib', { exports: { own: './src/index.ts', default: './dist/index.js' } }, { ...LIB, ...BUILD }),
        ...member(
          'preferred',
          { exports: './dist/index.js' },
          { ...LIB, ...BUILD, 'tsconfig.json': { compilerOptions: { rootDir: 'src', outDir: 'dist' } } },
        ),
        'src/deep/mapped.ts': "export default 'paths';",
        'generated/merged.ts': "export default 'rootDirs';",
        'src/suffixed.web.ts': "export default 'moduleSuffixes';",
        'src/main.ts': `
          import { name } from 'lib';
          import { name as preferred } from 'preferred';
          import mapped from '~/mapped';
          import merged from './merged';
          import suffixed from './suffixed';
          console.log(name, preferred, mapped, merged, suffixed);`,
      });
      assert.equal(prints(project), 'source source paths rootDirs moduleSuffixes');
    });

    test('keeps its own conditions, and takes the build in production', () => {
      const project = workspace({
        ...TWO_PLATFORMS,
        'src/main.ts': "import { name } from 'platforms';\nconsole.log(name);",
      });
      assert.equal(prints(project), 'src/browser.ts');
      assert.equal(prints(project, { isProduction: true }), 'dist/browser.js');
    });

    test('warns once of a build that is older than its source, but not for a newer test', () => {
      const project = workspace({
        ...member('lib', BY_OWN_CONDITION, { ...LIB, ...BUILD, 'src/name.test.ts': '' }),
        'src/again.ts': "export { name as again } from 'lib';",
        'src/main.ts': "import { name } from 'lib';\nimport { again } from './again.js';\nconsole.log(name, again);",
      });
      age(project, ...[...Object.keys(LIB), ...Object.keys(BUILD)].map((file) => `packages/lib/${file}`));
      assert.equal(prints(project, { isProduction: true }), 'built built');
      project.write({ 'packages/lib/src/name.ts': "export const name = 'edited';" });
      const { ok, stderr } = build(project, { isProduction: true });
      assert.equal(`${ok}${stderr}`.split('The build of lib is older than its source').length, 2, stderr);
      assertHas(stderr, 'src/name.ts has changed');
      assert.equal(project.node(['dist/main.mjs']).output, 'built built');
    });

    test("never bundles a library's own last build, and warns of a stale one that dev would take too", () => {
      const project = workspace({
        ...member('lib', { source: 'src/index.ts', main: 'dist/index.js' }, { ...LIB, ...BUILD }),
        ...member(
          'library',
          { imports: { '#name': { own: './src/name.ts', default: './dist/index.js' } } },
          {
            ...LIB,
            ...BUILD,
            'src/main.ts': `
              import { name } from '#name';
              import { name as other } from 'lib';
              console.log(name, other);`,
          },
        ),
      });
      age(project, 'packages/lib/dist/index.js');
      const { ok, stderr } = build(project, { isProduction: true, entry: './packages/library/src/main.ts' });
      assertHas(ok + stderr, /The build of lib is older[^]*preferSource/);
      assert.equal(project.node(['dist/main.mjs']).output, 'source built');
    });

    test('refuses a package that is built only in part, rather than mix its build and its source', () => {
      const project = workspace(member('lib', BY_OWN_CONDITION, { ...LIB, 'dist/other.js': '' }));
      build(project, { isProduction: true }).fails('lib has a build in', 'Build lib again');
    });

    test('fails on an unbuilt package whose source no convention finds', () => {
      const project = workspace(member('lib', { exports: './dist/index.js' }, LIB));
      // webpack's resolver stops at its own error, which names the manifest.
      build(project, { isProduction: true }).fails(name === 'webpack' ? 'lib/package.json' : 'Build the package');
    });

    test('bundles no stub, however it is reached', () => {
      const project = workspace({
        ...member('lib', BY_OWN_CONDITION, LIB),
        ...member('old', BY_OWN_CONDITION, LIB),
        'src/main.ts': `
          import { name } from 'lib';
          import first from 'old';
          import byPath from '../packages/old/dist/index.js';
          import byAlias, { name as aliased } from 'aliased';
          console.log(name, first, byPath, byAlias, aliased);`,
      });
      assertHas(project.devloader(['stub']).ok, 'Stubbed');
      project.write({ 'packages/old/dist/index.js': FIRST_STUB });
      const alias = { aliased: project.path('packages/old/dist/index.js') };
      assert.equal(prints(project, { isProduction: true, alias }), 'source main main main source');
      assert.doesNotMatch(project.read('dist/main.mjs'), /createRequire|devloader/);
    });

    test('fails on a stub, and names it, with no adapter', { skip: skips.guard }, () => {
      const project = workspace({
        ...member('lib', BY_OWN_CONDITION, LIB),
        'src/main.js': "import { name } from '../packages/lib/dist/index.js';\nconsole.log(name);",
      });
      assertHas(project.devloader(['stub']).ok, 'Stubbed');
      build(project, { hasAdapter: false, isProduction: true, entry: './src/main.js' }).fails(
        'lib/dist/index.js is a devloader stub',
      );
    });

    test('keeps a package external where the config says so, though it is unbuilt', () => {
      const project = workspace(member('lib', BY_OWN_CONDITION, LIB));
      assert.equal(build(project, { external: ['lib'] }).output, '');
      assertHas(project.read('dist/main.mjs'), /from ["']lib["']/);
    });

    test('applies aliases first, and fails on a missing source', () => {
      const project = workspace({
        ...member('lib', BY_OWN_CONDITION, { ...LIB, ...BUILD }),
        ...member('replaced', BY_OWN_CONDITION, LIB),
        'src/fake.js': "export const name = 'fake';",
        'src/main.ts': `
          import { name } from 'aliased';
          import { name as other } from 'replaced';
          console.log(name, other);`,
      });
      const alias = { aliased: 'lib', replaced: project.path('src/fake.js') };
      assert.equal(prints(project, { alias }), 'source fake');
      project.remove('packages/lib/src/index.ts');
      build(project, { alias }).fails('packages/lib/src/index.ts');
    });

    if (cache) {
      test('its disk cache follows the mode, a new file and a changed manifest', () => {
        const project = workspace(member('lib', BY_OWN_CONDITION, { ...LIB, ...BUILD }));
        const cached = (env) =>
          project.node(command({ cache }), { env }).output + project.node(['dist/main.mjs']).output;
        assert.equal(cached(), 'source');
        assert.equal(cached({ DEVLOADER_MODE: 'production' }), 'built');
        assert.equal(cached(), 'source');
        project.write({ 'packages/lib/package.json': { name: 'lib', exports: './src/new.ts|./dist/index.js' } });
        assert.equal(cached(), 'built');
        project.write({ 'packages/lib/src/new.ts': "export const name = 'new';" });
        assert.equal(cached(), 'new');
      });
    }

    test('in watch mode, notices an edit, a new file and a changed manifest', { skip: skips.watch }, async (t) => {
      const project = workspace(CHANGING);
      const running = project.start(command({ watch: true }));
      t.after(() => running.stop('SIGKILL'));
      const shows = (seen) => project.node(['dist/main.mjs']).stdout === `got ${seen}`;
      await followChanges(project, shows, () => running.text);
    });
  });
}
