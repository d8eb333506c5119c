// Who gets TypeScript's habits, and that JavaScript which Node runs is left as it is.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { IMPORT, Project, REQUIRE, member, root } from './support/project.mjs';
import { FROM_TYPESCRIPT, gives, installed, named, refuses } from './support/resolution.mjs';

const PLAIN = root({});
const TYPED = { ...PLAIN, 'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } } };

describe('old output beside its source', () => {
  const both = named('x.js', 'x.ts');
  gives('loses for TypeScript', 'x.ts', { ...PLAIN, ...both }, './x.js', FROM_TYPESCRIPT);
  gives('through paths', 'src/x.ts', { ...TYPED, ...named('src/x.js', 'src/x.ts') }, '@/x.js', FROM_TYPESCRIPT);
  gives('in an own package', 'x.ts', { ...PLAIN, ...member('lib', { main: 'x' }, both) }, 'lib', FROM_TYPESCRIPT);
  gives(
    'wins in an installed one',
    'x.js',
    { ...PLAIN, ...installed('lib', { main: 'x.js' }, both) },
    'lib',
    FROM_TYPESCRIPT,
  );
  gives('wins for JavaScript, as in Node', 'x.js', { ...TYPED, ...both }, './x.js');
  gives(
    'a file may import the JavaScript of its own name',
    'a.mjs',
    { ...PLAIN, ...named('a.mjs'), 'a.mts': `export * from './a.mjs';` },
    './a.mts',
    { importers: ['b.mts', 'b.cts'] },
  );
});

describe('own JavaScript', () => {
  gives('finds TypeScript by its .js name', 'x.ts', { ...TYPED, ...named('x.ts') }, './x.js');
  gives('by its folder', 'x/index.ts', { ...TYPED, ...named('x/index.ts') }, './x');
  gives('by paths', 'src/x.ts', { ...TYPED, ...named('src/x.ts') }, '@/x');
  gives(
    'through a source pattern',
    'src/x.ts',
    { ...root(), ...member('lib', { exports: { './*': { development: './src/*' } } }, named('src/x.ts')) },
    'lib/x.js',
  );
  gives(
    'takes an installed package before paths',
    'index.js',
    { ...TYPED, ...named('src/x.ts'), ...installed('@/x', { exports: './index.js' }, named('index.js')) },
    '@/x',
  );
  refuses('not without a tsconfig', ['MODULE_NOT_FOUND'], { ...PLAIN, ...named('x.ts') }, './x.js');
  refuses(
    'nor in an installed package',
    ['MODULE_NOT_FOUND'],
    { ...TYPED, ...installed('lib', {}, { ...named('x.ts'), 'tsconfig.json': {} }) },
    'lib/x.js',
  );

  test('keeps whatever Node finds, though TypeScript would come first', () => {
    const project = new Project({
      ...TYPED,
      ...named('x.ts', 'x/index.js'),
      'main.cjs': `console.log(require('./x').name);`,
    });
    assert.equal(project.load('main.cjs').output, 'x/index.js');
  });

  test('an ES module that leaves out the extension of another is told what to write', () => {
    const files = { ...named('x.js', 'y/index.js'), 'x.mjs': `import './y';`, 'main.js': `import './x';` };
    const project = new Project({ ...TYPED, ...files });
    project.load('main.js').fails('ERR_MODULE_NOT_FOUND', 'Write "./x.js"');
    project.load('x.mjs').fails('ERR_UNSUPPORTED_DIR_IMPORT', 'Write "./y/index.js"');
    const { stderr } = new Project({ ...PLAIN, ...files }).load('main.js').fails('ERR_MODULE_NOT_FOUND');
    assert.doesNotMatch(stderr, /devloader could not/);
  });

  test('a one-liner is own JavaScript too', () => {
    const project = new Project({ ...TYPED, ...named('src/x.ts') });
    const required = project.node([...IMPORT, '-p', `require('@/x').name + require('./src/x').name`]);
    assert.equal(required.output, 'src/x.tssrc/x.ts');
    const code = `console.log((await import('@/x')).name)`;
    assert.equal(project.node([...IMPORT, '--input-type=module', '-e', code]).output, 'src/x.ts');
  });
});

test('the entry may be named by its stem, its output or its folder, unless Node finds a file', () => {
  const says = (...names) => Object.fromEntries(names.map((name) => [name, `console.log('${name}');`]));
  const project = new Project({
    ...PLAIN,
    ...says('job.ts', 'api/index.tsx', 'old.js', 'old.ts'),
  });
  const expected = { job: 'job.ts', 'job.js': 'job.ts', api: 'api/index.tsx', old: 'old.js' };
  for (const flags of [IMPORT, REQUIRE])
    for (const [entry, file] of Object.entries(expected)) assert.equal(project.node([...flags, entry]).output, file);
});

describe('an installed tool', () => {
  const tool = installed(
    'tool',
    { type: 'commonjs' },
    {
      'inner.ts': `exports.name = 'inner.ts';`,
      'tsconfig.json': {},
      'index.js': `
      const missing = (error) => error.code;
      exports.imports = (specifier) => import(specifier).then(({ name }) => name, missing);
      exports.requires = async (specifier) => (async () => require(specifier).name)().catch(missing);`,
    },
  );
  const main = `
    import path from 'node:path';
    import { imports, requires } from 'tool';
    console.log(await imports(new URL('x.js?again', import.meta.url).href), await requires(path.resolve('x.js')));
    console.log(await requires(path.resolve('y')));
    console.log(await imports('./inner.js'), await requires('./inner'), await requires('@/x'));`;
  const files = { ...TYPED, ...tool, ...named('x.ts', 'y.ts', 'src/x.ts'), 'main.ts': main };
  const ITS_OWN = 'ERR_MODULE_NOT_FOUND MODULE_NOT_FOUND MODULE_NOT_FOUND';

  test('finds own TypeScript by a whole path, and none by its own specifiers', () => {
    assert.equal(new Project(files).load('main.ts').output, `x.ts x.ts\ny.ts\n${ITS_OWN}`);
  });

  test('finds nothing by trying a stem in a JavaScript program', () => {
    const start = `
      import path from 'node:path';
      import { requires } from 'tool';
      console.log(await requires(path.resolve('y')));`;
    assert.equal(new Project({ ...files, 'start.js': start }).load('start.js').output, 'MODULE_NOT_FOUND');
  });
});
