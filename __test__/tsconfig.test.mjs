// What a tsconfig does for resolution, and which one governs a file.
import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, test } from 'node:test';
import ts from 'typescript';
import { IMPORT, Project, link, member, root, slashes, under } from './support/project.mjs';
import { FROM_TYPESCRIPT, PRODUCTION, gives, installed, named, refuses } from './support/resolution.mjs';

const tsconfig = (compilerOptions, rest) => ({ compilerOptions, ...rest });
const BOTH = named('src/index.ts', 'dist/index.js');

describe('customConditions', () => {
  const ROOT = { ...root({}), 'tsconfig.json': tsconfig({ customConditions: ['live', 'browser'] }) };
  const exports = (condition = 'live', target = './src/index.ts') => ({
    exports: { [condition]: target, default: './dist/index.js' },
  });
  const FILES = { ...ROOT, ...member('lib', exports(), BOTH) };
  const from = (title, expected, files, options) =>
    gives(title, expected, files, 'lib', { ...FROM_TYPESCRIPT, ...options });
  from('lead to source', 'src/index.ts', FILES);
  from('in dev mode only', 'dist/index.js', FILES, PRODUCTION);
  from('unless conditions are set', 'dist/index.js', { ...FILES, ...root({ conditions: [] }) });
  from('never to another build', 'dist/index.js', {
    ...ROOT,
    ...member('lib', exports('live', './dist/debug.js'), { ...BOTH, ...named('dist/debug.js') }),
  });
  from('nor for another platform', 'dist/index.js', { ...ROOT, ...member('lib', exports('browser'), BOTH) });
  from('nor in an installed package', 'dist/index.js', { ...ROOT, ...installed('lib', exports(), BOTH) });
  gives(
    "nor where the entry's package sets them",
    'dist/index.js',
    { ...FILES, ...root({ mainFields: ['main'] }), ...member('app', { conditions: [] }) },
    'lib',
    { importers: ['packages/app/a.mts', 'packages/app/a.cts'] },
  );
  gives('nor for an entry that is JavaScript', 'dist/index.js', { ...FILES, 'x.ts': `export * from 'lib';` }, './x.ts');
  gives(
    "the entry's hold for the whole program",
    'src/index.ts',
    { ...FILES, ...member('other', { exports: './x.js' }, { 'x.js': `export * from 'lib';`, 'tsconfig.json': {} }) },
    'other',
    FROM_TYPESCRIPT,
  );
  refuses(
    'a missing source is an error',
    ['MODULE_NOT_FOUND', '"customConditions"', 'src/index.ts'],
    { ...ROOT, ...member('lib', exports(), named('dist/index.js')) },
    'lib',
    FROM_TYPESCRIPT,
  );

  test('they hold in a preload, under a test runner, and for explain', () => {
    const print = `
      import { name } from 'lib';
      console.log(name);`;
    const runner = { 'bin.js': `await import(new URL('../../main.ts', import.meta.url));` };
    const project = new Project({ ...FILES, ...installed('runner', {}, runner), 'main.ts': print, 'first.js': print });
    assert.equal(project.node([...IMPORT, '--import', './first.js', 'main.ts']).output, 'src/index.ts\nsrc/index.ts');
    assert.equal(project.load('node_modules/runner/bin.js').output, 'src/index.ts');
    const explained = project.devloader(['explain', 'lib', '--from', 'main.ts', '--json']).json;
    assert.equal(explained.path, project.path('packages/lib/src/index.ts'));
    assert.equal(explained.tsconfig, project.path('tsconfig.json'));
    assert.equal(project.devloader(['explain', 'lib', '--json']).json.path, explained.path);
  });
});

describe('source by tsconfig', () => {
  const [ROOT, PREFERS] = [root({}), root({ preferSource: true })];
  const MAPS = { 'tsconfig.json': tsconfig({ rootDir: 'src', outDir: 'dist' }) };
  const lib = (files, manifest = { exports: './dist/index.js' }) => member('lib', manifest, { ...MAPS, ...files });
  const SOURCE = named('src/index.ts');
  gives('an unbuilt package runs', 'src/index.ts', { ...ROOT, ...lib(SOURCE) });
  gives('by a main with no extension', 'src/index.ts', { ...ROOT, ...lib(SOURCE, { main: 'dist' }) });
  gives('by a deep path', 'src/a/b.tsx', { ...ROOT, ...lib(named('src/a/b.tsx'), {}) }, 'lib/dist/a/b.js');
  gives(
    'by a pattern',
    'src/a.mts',
    { ...ROOT, ...lib(named('src/a.mts'), { exports: { './*': './dist/*.mjs' } }) },
    'lib/a',
  );
  gives('beside a script that is written by hand', 'src/index.ts', {
    ...ROOT,
    ...lib(named('src/index.ts', 'bin.js'), { exports: { '.': './dist/index.js', './bin': './bin.js' } }),
  });
  gives('through a reference', 'src/index.ts', {
    ...ROOT,
    ...lib({
      ...SOURCE,
      'tsconfig.json': { files: [], references: [{ path: 'src' }] },
      'src/tsconfig.json': tsconfig({ composite: true, outDir: '../dist' }),
    }),
  });
  gives('through tsconfig.build.json and a shared base', 'src/index.ts', {
    ...ROOT,
    'base.json': tsconfig({ outDir: '${configDir}/dist' }, { include: ['${configDir}/src'] }),
    ...lib({
      ...named('src/index.ts', 'index.ts'),
      'tsconfig.json': {},
      'tsconfig.build.json': { extends: '../../base.json' },
    }),
  });
  gives('with the rootDir that tsc works out', 'code/main/index.ts', {
    ...ROOT,
    ...lib({ ...named('code/main/index.ts'), 'tsconfig.json': tsconfig({ outDir: 'dist' }) }),
  });
  for (const [title, files] of Object.entries({
    unbuilt: { ...ROOT, ...lib(SOURCE) },
    preferred: { ...PREFERS, ...lib(BOTH) },
  })) {
    const paths = tsconfig({ paths: { '@lib/*': ['./packages/lib/dist/*'] } });
    gives(
      `by paths that name the output, ${title}`,
      'src/index.ts',
      { ...files, 'tsconfig.json': paths },
      '@lib/index',
      FROM_TYPESCRIPT,
    );
  }
  gives('the source field comes first', 'other.ts', {
    ...ROOT,
    ...lib(named('src/index.ts', 'other.ts'), { main: 'dist/index.js', source: 'other.ts' }),
  });
  gives('and so does a fallback target', 'other.ts', {
    ...ROOT,
    ...lib(named('src/index.ts', 'other.ts'), { exports: ['./dist/index.js', './other.ts'] }),
  });
  gives('a built package keeps its build', 'dist/index.js', { ...ROOT, ...lib(BOTH) }, 'lib', FROM_TYPESCRIPT);
  refuses(
    'and is never half source',
    ['"preferSource": true'],
    { ...ROOT, ...lib(named('dist/index.js', 'src/new.ts'), { exports: { './*': './dist/*.js' } }) },
    'lib/new',
  );
  refuses('not in production', ['MODULE_NOT_FOUND'], { ...ROOT, ...lib(SOURCE) }, 'lib', PRODUCTION);
  refuses('nor when installed', ['MODULE_NOT_FOUND'], {
    ...ROOT,
    ...installed('lib', { exports: './dist/index.js' }, { ...MAPS, ...SOURCE }),
  });
  gives('preferSource passes over the build', 'src/index.ts', { ...PREFERS, ...lib(BOTH) });
  refuses('and over the output of a deleted file', ['may be an old build', 'src/index.ts'], {
    ...PREFERS,
    ...lib(named('dist/index.js')),
  });
  gives('but not over what another tool wrote', 'dist/index.js', {
    ...PREFERS,
    ...lib({ ...named('dist/index.js'), 'tsconfig.json': tsconfig({ outDir: 'dist', noEmit: true }) }),
  });
});

describe('after a miss', () => {
  const options = { rootDirs: ['.', 'generated'], moduleSuffixes: ['.node', ''], paths: { '@/*': ['./*'] } };
  const ROOT = { ...root({}), 'tsconfig.json': tsconfig(options) };
  const from = (title, expected, files, specifier) =>
    gives(title, expected, { ...ROOT, ...named(...files) }, specifier, FROM_TYPESCRIPT);
  from('rootDirs', 'generated/x.ts', ['generated/x.ts'], './x.js');
  from('moduleSuffixes', 'x.node.ts', ['x.node.ts'], './x.js');
  from('both, for an index', 'generated/x/index.node.ts', ['generated/x/index.node.ts'], './x');
  from('moduleSuffixes through paths', 'x.node.ts', ['x.node.ts'], '@/x');
  from('the plain path comes first', 'x.ts', ['x.ts', 'x.node.ts', 'generated/x.ts'], './x');
});

describe('which tsconfig governs', () => {
  /** A tsconfig under which `probe` leads to a file that tells its `label`. */
  const labelled = (label, rest) => tsconfig({ paths: { probe: [`\${configDir}/labels/${label}.ts`] } }, rest);
  const LABELS = Object.fromEntries(
    ['main', 'a', 'b', 'c'].map((label) => [`labels/${label}.ts`, `console.log('${label}');`]),
  );
  const create = (files) =>
    new Project({
      ...root({}),
      ...LABELS,
      'tsconfig.json': labelled('main', { include: ['src'] }),
      'src/x.ts': `import 'probe';`,
      'test/x.ts': `import 'probe';`,
      ...files,
    });
  const CHOICES = { 'a.json': labelled('a'), 'b.json': labelled('b'), 'c.json': labelled('c') };

  test('the variables, in order', () => {
    const project = create(CHOICES);
    const all = { DEVLOADER_TSCONFIG: 'a.json', TSX_TSCONFIG_PATH: project.path('b.json'), TS_NODE_PROJECT: 'c.json' };
    const runWith = (env) => project.load('src/x.ts', { env: { ...all, ...env } }).output;
    assert.equal(runWith({}), 'a');
    assert.equal(runWith({ DEVLOADER_TSCONFIG: '' }), 'b');
    assert.equal(runWith({ DEVLOADER_TSCONFIG: '', TSX_TSCONFIG_PATH: '' }), 'c');
  });

  test("a chosen one governs what it includes, and ts-node's also what no other does", () => {
    const project = create({ 'a.json': labelled('a', { include: ['other'] }) });
    assert.equal(project.load('test/x.ts', { env: { DEVLOADER_TSCONFIG: 'a.json' } }).output, 'main');
    assert.equal(project.load('src/x.ts', { env: { TS_NODE_PROJECT: 'a.json' } }).output, 'main');
    assert.equal(project.load('test/x.ts', { env: { TS_NODE_PROJECT: 'a.json' } }).output, 'a');
  });

  test('a missing one is an error for TypeScript alone', () => {
    const project = create({ 'plain.js': `console.log('runs');` });
    const env = { TS_NODE_PROJECT: 'gone.json' };
    project.load('src/x.ts', { env }).fails('ERR_DEVLOADER_TSCONFIG', 'TS_NODE_PROJECT', 'gone.json');
    assert.equal(project.load('plain.js', { env }).output, 'runs');
  });

  test('it outlasts a change of directory, and a worker may have its own', () => {
    const project = create({
      ...CHOICES,
      'main.js': `
        import { execFileSync } from 'node:child_process';
        import { once } from 'node:events';
        import { Worker } from 'node:worker_threads';
        const env = { ...process.env, DEVLOADER_TSCONFIG: 'b.json' };
        await once(new Worker('./src/x.ts', { env }).on('error', console.error), 'exit');
        process.chdir('src');
        await import('./src/x.ts');
        console.log(String(execFileSync(process.execPath, [...process.execArgv, 'x.ts'])));`,
    });
    const { output } = project.load('main.js', { env: { DEVLOADER_TSCONFIG: 'a.json', PWD: project.root } });
    assert.deepEqual(output.split('\n').sort(), ['a', 'a', 'b']);
  });

  test('a tsconfig.*.json takes what tsconfig.json leaves out, and one for tests comes first', () => {
    const project = create({
      'tsconfig.eslint.json': labelled('a', { include: ['.'] }),
      'tsconfig.spec.json': labelled('b'),
    });
    assert.deepEqual(
      ['src/x.ts', 'test/x.ts'].map((file) => project.load(file).output),
      ['main', 'b'],
    );
  });

  test('a base does not take it', () => {
    const main = labelled('main', { extends: './tsconfig.base.json', include: ['src'] });
    assert.equal(
      create({ 'tsconfig.json': main, 'tsconfig.base.json': labelled('a') }).load('test/x.ts').output,
      'main',
    );
  });

  test('a project for ts-node that sets no module is CommonJS, as it is there', () => {
    const project = new Project({
      'package.json': {},
      'tsconfig.json': tsconfig({ target: 'es2020' }),
      'block.json': { extends: './tsconfig.json', 'ts-node': { transpileOnly: true } },
      'main.ts': `
        export {};
        console.log(this ? 'commonjs' : 'module');`,
    });
    const envs = [{}, { TS_NODE_PROJECT: 'tsconfig.json' }, { DEVLOADER_TSCONFIG: 'block.json' }];
    assert.deepEqual(
      envs.map((env) => project.load('main.ts', { env }).output),
      ['module', 'commonjs', 'commonjs'],
    );
  });

  test("ts-node's options lie over the others", () => {
    const project = create({
      'tsconfig.json': labelled('main', { extends: './base' }),
      'base.json': { 'ts-node': labelled('a') },
    });
    assert.equal(project.load('src/x.ts').output, 'a');
    const runWith = (options) => project.load('src/x.ts', { env: { TS_NODE_COMPILER_OPTIONS: options } });
    assert.equal(runWith(JSON.stringify(labelled('b').compilerOptions)).output, 'b');
    runWith('module=commonjs').fails('TS_NODE_COMPILER_OPTIONS must be a JSON object');
  });
});

// A seeded comparison with `tsc`. SEEDS=1-50 runs more of it.
describe('inherited paths are read as tsc reads them', () => {
  const [FIRST, LAST = FIRST] = (process.env.SEEDS ?? '1').split('-').map(Number);
  const SOURCES = [
    'app/x.ts',
    'app/src/x.ts',
    'app/src/x.test.ts',
    'app/src/.x.ts',
    'app/src/[id]/x.ts',
    'app/.gen/x.ts',
    'app/out/x.ts',
    'app/v1.0/x.ts',
    'bases/x.ts',
    'bases/src/x.ts',
  ];
  const PLACES = [
    '.',
    'src',
    './src/',
    '../app',
    '..\\app\\src',
    '../app/out',
    '${configDir}',
    '${configDir}/src',
    '${configDir}/../bases',
    'out',
  ];
  const GLOBS = [
    ...PLACES,
    '**/*',
    '*',
    '**/*.test.ts',
    '../app/**/x.ts',
    '../*/src',
    'src/**/?.ts',
    '${configDir}/**/*',
    '${configDir}/.gen',
    '.gen/*',
    'src/[id]',
    'v1.0',
    'src/.*',
  ];
  const BASES = [
    ['../bases/one'],
    ['../bases/one.json', '../bases/two.json'],
    ['preset', '..\\bases\\two'],
    ['preset/other'],
  ];

  function generate(random) {
    const pick = (list) => list[Math.floor(random() * list.length)];
    const some = (list) => Array.from({ length: 1 + Math.floor(random() * 2) }, () => pick(list));
    const maybe = (value, chance = 0.3) => (random() < chance ? value : undefined);
    const config = (rest) => ({
      compilerOptions: {
        baseUrl: maybe(pick([...PLACES, null])),
        outDir: maybe(pick(['out', '${configDir}/out', '../app/out', null])),
        paths: maybe({ '@/*': some(PLACES).map((place) => `${place}/*`), '@/src/*': [`${pick(PLACES)}/*`] }, 0.5),
        rootDirs: maybe([...some(PLACES), ...some(PLACES)]),
      },
      include: maybe(some(GLOBS)),
      exclude: maybe(some(GLOBS)),
      files: maybe([pick(['x.ts', '${configDir}/src/x.ts', '../app/x.ts'])], 0.15),
      ...rest,
    });
    const own = config({ extends: pick(BASES) });
    Object.assign(own.compilerOptions, { module: 'esnext', moduleResolution: 'bundler', moduleSuffixes: ['', '.in'] });
    return {
      'tsconfig.json': { files: [], references: [{ path: 'app/project.json' }] },
      'app/project.json': own,
      'bases/one.json': config({ extends: maybe('./two') }),
      'bases/two.json': config(),
      'preset/package.json': { name: 'preset' },
      'preset/tsconfig.json': config(),
      'preset/other.json': config({ extends: '.' }),
    };
  }

  for (let seed = FIRST; seed <= LAST; seed++) {
    test(`seed ${seed}`, () => {
      let state = seed * 2654435761;
      const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
      const project = new Project({
        'ask.js': `
          const { resolve } = require('@x/devloader/api');
          const answer = ([from, specifier]) => {
            try { return resolve(specifier, from); } catch (error) { return /NOT_FOUND|DIR_IMPORT|INVALID_MODULE/.test(error.code) ? null : error.message; }
          };
          console.log(JSON.stringify(require('./questions.json').map(answer)));`,
      });
      const questions = [];
      for (let index = 0; index < 40; index++) {
        // Only the project's own options find `./mark`, which so tells whether it includes the importer.
        const marks = SOURCES.map((file) => path.posix.join(file, '../mark.in.ts'));
        const empty = Object.fromEntries([...SOURCES, ...marks, 'app/src/only.ts'].map((file) => [file, '']));
        project.write({
          ...under(index, { ...generate(random), ...empty }),
          [`${index}/node_modules/preset`]: link(`${index}/preset`),
        });
        const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: assert.fail };
        const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
          slashes(project.path(`${index}/app/project.json`)),
          {},
          host,
        );
        for (const from of SOURCES.map((file) => slashes(project.path(`${index}/${file}`)))) {
          for (const specifier of ['./mark', './only', '@/only', '@/src/mark', 'src/only']) {
            const found =
              fileNames.includes(from) && ts.resolveModuleName(specifier, from, options, ts.sys).resolvedModule;
            if (fileNames.includes(from) || specifier === './mark')
              questions.push([from, specifier, found ? path.resolve(found.resolvedFileName) : null]);
          }
        }
      }
      const answers = project.write({ 'questions.json': questions }).node(['ask.js']).json;
      const differences = questions
        .map((question, index) => [...question, answers[index]])
        .filter(([, , tsc, ours]) => tsc !== ours);
      assert.deepEqual(differences.slice(0, 5), []);
      assert.ok(answers.filter(Boolean).length > 100, 'too few cases resolve to say much');
    });
  }
});
