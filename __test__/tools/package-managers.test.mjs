// Workspaces as each package manager really installs them, with devloader from its tarball.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { before, describe, test } from 'node:test';
import { FROM_SOURCE, Project, assertHas, root, under } from '../support/project.mjs';
import { bin, packedProduct } from './support.mjs';

const POSTINSTALL = `node -e "try{require.resolve('@x/devloader');process.exit(1)}catch{}" || devloader link`;

const yarn4 = (nodeLinker) => ({
  command: [process.execPath, bin('yarn4')],
  range: 'workspace:*',
  files: {
    'yarn.lock': '',
    '.yarnrc.yml': `nodeLinker: ${nodeLinker}\nenableTelemetry: false\nenableImmutableInstalls: false\nnpmMinimalAgeGate: 0\n`,
  },
});

const MANAGERS = {
  npm: { command: ['npm'], range: '*', exec: ['exec', '--no', '--'] },
  pnpm: {
    command: [process.execPath, bin('pnpm')],
    range: 'workspace:*',
    exec: ['exec'],
    files: { 'pnpm-workspace.yaml': 'packages: ["packages/*"]\n' },
  },
  'Yarn 1': { command: [process.execPath, bin('yarn1')], range: '*', exec: ['--silent', 'run'] },
  'Yarn 4 with node_modules': yarn4('node-modules'),
  "Yarn 4 with Plug'n'Play": { ...yarn4('pnp'), isPlugAndPlay: true },
};

function workspace({ range, files, exec }) {
  const member = (name, manifest, sources) =>
    under(`packages/${name}`, { 'package.json': { name, version: '1.0.0', type: 'module', ...manifest }, ...sources });
  const project = new Project(
    {
      ...root({
        conditions: ['development'],
        extensions: { '.js': ['.js', '.ts'] },
        sourceDependencies: ['vendored'],
        devDependencies: { '@x/devloader': 'file:./devloader.tgz' },
        scripts: exec ? { postinstall: POSTINSTALL } : {},
      }),
      ...member(
        'app',
        {
          dependencies: {
            one: range,
            old: range,
            plain: 'file:../../plain.tgz',
            vendored: 'file:../../vendored.tgz',
            '@x/devloader': 'file:../../devloader.tgz',
          },
          scripts: Object.fromEntries([
            ...['imports.ts', 'requires.cjs', 'vendored.ts'].map((file) => [
              file,
              `node --import @x/devloader ${file}`,
            ]),
            ['own', 'tool a'],
            ['run-bin', 'devloader run tool b'],
          ]),
        },
        {
          'imports.ts':
            "import { name } from 'one';\nimport { old } from 'old';\nimport plain from 'plain';\nconsole.log(name as string, old, plain);",
          'requires.cjs': "console.log(require('one').name, require('old').old, require('plain'));",
          'vendored.ts': "import { vendored } from 'vendored';\nconsole.log(vendored);",
        },
      ),
      // The peer dependency makes Yarn give this package a virtual folder.
      ...member(
        'one',
        {
          ...FROM_SOURCE,
          dependencies: { two: range },
          peerDependencies: { old: '*' },
          bin: { tool: './dist/cli.js' },
          conditionalBin: { tool: { development: './src/cli.ts' } },
        },
        {
          'src/index.ts':
            "import { two } from 'two';\nexport function one(): string { return 'one'; }\nexport const name = () => two();\nname[Symbol.for('nodejs.util.inspect.custom')] = name;",
          'src/cli.ts': "console.log('tool' as string, process.argv[2]);",
        },
      ),
      ...member(
        'two',
        { exports: './src/index.js', dependencies: { one: range, old: range } },
        {
          'src/index.ts':
            "import { one } from 'one';\nconst tag = (value: any) => value;\n@tag class Two { static text = 'two'; }\nexport const two = (): string => `${one()}+${Two.text}`;",
          'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
        },
      ),
      ...member(
        'old',
        { source: 'src/index.ts', main: 'dist/index.js' },
        { 'src/index.ts': "export const old: string = 'old';" },
      ),
      ...under('plain/package', {
        'package.json': { name: 'plain', version: '1.0.0' },
        'index.js': "module.exports = 'plain';",
      }),
      ...under('vendored/package', {
        'package.json': { name: 'vendored', version: '1.0.0', private: true, type: 'module', source: 'src' },
        'src/index.ts': "export const vendored: string = 'vendored';",
      }),
      ...files,
    },
    { linksProduct: false },
  );
  fs.copyFileSync(packedProduct(), project.path('devloader.tgz'));
  for (const name of ['plain', 'vendored'])
    assert.equal(project.run('tar', ['-czf', `${name}.tgz`, '-C', name, 'package']).output, '');
  return project;
}

for (const [name, manager] of Object.entries(MANAGERS)) {
  describe(name, () => {
    let project, run;
    before(() => {
      project = workspace(manager);
      const registry = project.run('npm', ['config', 'get', 'registry']).ok;
      const folder = (leaf) => project.path(`../${leaf}`);
      const env = name.startsWith('Yarn 4')
        ? {
            YARN_NPM_REGISTRY_SERVER: registry,
            YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
            YARN_GLOBAL_FOLDER: folder('yarn'),
          }
        : {
            YARN_REGISTRY: registry,
            YARN_CACHE_FOLDER: folder('yarn'),
            npm_config_store_dir: name === 'pnpm' ? folder('store') : undefined,
          };
      run = (args, cwd = 'packages/app') =>
        project.run(manager.command[0], [...manager.command.slice(1), ...args], { cwd, env });
      assert.equal(typeof run(['install'], '.').ok, 'string');
    });

    test('import and require run a cycle of packages from source', () => {
      for (const script of ['imports.ts', 'requires.cjs']) assertHas(run(['run', script]).ok, 'one+two old plain');
    });

    test('a source dependency', { skip: manager.isPlugAndPlay && 'it is looked for in node_modules' }, () => {
      assertHas(run(['run', 'vendored.ts']).ok, /^vendored$/m);
    });

    test('devloader run', () => assertHas(run(['run', 'run-bin']).ok, /^tool b$/m));

    test(
      'the launcher that postinstall wrote',
      { skip: !manager.exec && 'Yarn 4 does not read node_modules/.bin' },
      () => {
        assertHas(run(['run', 'own']).ok, /^tool a$/m);
        assertHas(run([...manager.exec, 'tool', 'c']).ok, /^tool c$/m);
        assert.equal(typeof run(['install'], '.').ok, 'string');
        assertHas(run([...manager.exec, 'tool', 'd'], '.').ok, /^tool d$/m);
      },
    );
  });
}
