// Settings and source conventions. Each case goes through import and require, with decoys where another file could win.
import { describe } from 'node:test';
import { FROM_SOURCE, link, member, root } from './support/project.mjs';
import { PRODUCTION, gives, installed, named, refuses } from './support/resolution.mjs';

const BOTH = named('src/index.ts', 'dist/index.js');
const LIB = member('lib', FROM_SOURCE, BOTH);

describe('conditions', () => {
  gives('none', 'dist/index.js', { ...root({}), ...LIB });
  gives('one string', 'src/index.ts', { ...root({ conditions: 'development' }), ...LIB });
  gives('a list belongs to dev', 'dist/index.js', { ...root(), ...LIB }, 'lib', PRODUCTION);
  gives(
    'per mode',
    'src/index.ts',
    { ...root({ conditions: { dev: [], production: ['development'] } }), ...LIB },
    'lib',
    PRODUCTION,
  );
  gives('NODE_ENV has no effect', 'src/index.ts', { ...root(), ...LIB }, 'lib', { env: { NODE_ENV: 'production' } });
  gives('.noderc', 'src/index.ts', { ...root({}), ...LIB, '.noderc': "# note\nOTHER=1\nCONDITIONS=['development']" });
  gives('package.json wins over .noderc', 'dist/index.js', {
    ...root({ conditions: [] }),
    ...LIB,
    '.noderc': 'CONDITIONS=["development"]',
  });
  gives(
    'the nearest to the working directory wins',
    'dist/index.js',
    { ...root(), ...LIB, ...member('app', { conditions: ['other'] }) },
    'lib',
    { cwd: 'packages/app' },
  );
  for (const workspaces of [{ nohoist: ['native'] }, { packages: [], nohoist: ['native'] }]) {
    const files = { ...root(), ...LIB, ...member('app', { workspaces }) };
    gives(`a member with ${JSON.stringify(workspaces)} is no root`, 'src/index.ts', files, 'lib', {
      cwd: 'packages/app',
      importers: ['packages/app/a.mjs', 'packages/app/a.cjs'],
    });
  }
  gives('types is never added', 'dist/index.js', {
    ...root({ conditions: ['types'] }),
    ...member('lib', { exports: { types: './src/index.ts', default: './dist/index.js' } }, BOTH),
  });
  gives('in an installed package', 'src/index.ts', { ...root(), ...installed('lib', FROM_SOURCE, BOTH) });
  gives('whose source was not shipped', 'dist/index.js', {
    ...root(),
    ...installed('lib', FROM_SOURCE, named('dist/index.js')),
  });
  gives(
    'in imports',
    'src/index.ts',
    { ...root({ conditions: ['development'], imports: { '#own': FROM_SOURCE.exports } }), ...BOTH },
    '#own',
  );
  gives("Babel's key is left alone", 'dist/index.js', { ...root({ conditions: { BABEL_8: { a: 1 } } }), ...LIB });
  refuses('a malformed setting', ['ERR_DEVLOADER_SETTINGS', '"conditions"', 'package.json', '["development"]'], {
    ...root({ conditions: 7 }),
    ...LIB,
  });
  refuses(
    'a missing source is not replaced by the build',
    ['MODULE_NOT_FOUND', '"development"', 'packages/lib/package.json', 'src/index.ts'],
    { ...root(), ...member('lib', FROM_SOURCE, named('dist/index.js')) },
  );
  refuses('a shadowed condition is named', ['"development", but an earlier key'], {
    ...root(),
    ...member('lib', { exports: { default: './gone.js', development: './src/index.ts' } }, BOTH),
  });
  refuses('an unbuilt package names the setting', ['"conditions": ["development"]'], {
    ...root({}),
    ...member('lib', FROM_SOURCE, named('src/index.ts')),
  });
});

describe('extensions', () => {
  gives(
    'a map, in order',
    'x.ts',
    { ...root({ extensions: { '.js': ['.ts', '.js'] } }), ...named('x.js', 'x.ts') },
    './x.js',
  );
  gives(
    'a list tries the path itself first',
    'x.js',
    { ...root({ extensions: ['.ts', '.js'] }), ...named('x.js', 'x.ts') },
    './x.js',
  );
  gives(
    'compound extensions and index',
    'x/index.web.ts',
    { ...root({ extensions: ['.web.ts', '.ts'] }), ...named('x/index.ts', 'x/index.web.ts') },
    './x',
  );
  gives("the package's own come first", 'x.ts', {
    ...root({ extensions: { '.js': ['.js'] } }),
    ...member('lib', { main: 'x.js', extensions: { '.js': ['.ts'] } }, named('x.js', 'x.ts')),
  });
  gives('not in installed packages', 'x.js', {
    ...root({ extensions: { '.js': ['.ts', '.js'] } }),
    ...installed('lib', { exports: './x.js' }, named('x.js', 'x.ts')),
  });
});

describe('fallback targets', () => {
  for (const [form, list] of Object.entries({ 'a|b': (...all) => all.join('|'), array: (...all) => all })) {
    const exports = { '.': list('./dist/index.js', './src/index.ts'), './*': list('./dist/*.js', './src/*.ts') };
    gives(`${form}: the first that exists`, 'dist/index.js', { ...root({}), ...member('lib', { exports }, BOTH) });
    gives(
      `${form}: with a pattern`,
      'src/a/b.ts',
      { ...root({}), ...member('lib', { exports }, named('src/a/b.ts')) },
      'lib/a/b',
    );
    refuses(
      `${form}: lists what was tried`,
      ['dist/x.js', 'src/x.ts'],
      { ...root({}), ...member('lib', { exports }) },
      'lib/x',
    );
    refuses(`${form}: not in installed packages`, ['MODULE_NOT_FOUND'], {
      ...root({}),
      ...installed('lib', { exports }, named('src/index.ts')),
    });
  }
  refuses('a part may not leave the package', ['ERR_INVALID_PACKAGE_TARGET'], {
    ...root({}),
    ...named('packages/x.js'),
    ...member('lib', { exports: './gone.js|./../x.js' }),
  });
});

describe('mainFields and source', () => {
  const SOURCE_FIRST = root({ mainFields: ['source', 'module', 'main'] });
  const lib = (source, files = BOTH, more = {}) => member('lib', { source, main: 'dist/index.js', ...more }, files);
  gives('a field whose file is missing is passed over', 'es.js', {
    ...SOURCE_FIRST,
    ...lib('gone.ts', named('es.js', 'dist/index.js'), { module: 'es.js' }),
  });
  gives('an entry file', 'src/index.ts', { ...SOURCE_FIRST, ...lib('src/index.ts') });
  gives('a folder', 'src/deep.ts', { ...SOURCE_FIRST, ...lib('src', named('src/deep.ts')) }, 'lib/deep');
  gives('true', 'dist/index.ts', { ...SOURCE_FIRST, ...lib(true, named('dist/index.ts')) });
  gives('a file alias', 'src/index.ts', { ...SOURCE_FIRST, ...lib({ './dist/index.js': './src/index.ts' }) });
  gives(
    'a glob, applied once',
    'src/a/b.ts',
    { ...SOURCE_FIRST, ...lib({ '**': './src/$1' }, named('src/a/b.ts', 'src/src/a/b.ts')) },
    'lib/a/b.js',
  );
  gives('it beats exports', 'src/index.ts', {
    ...SOURCE_FIRST,
    ...lib('src/index.ts', BOTH, { exports: './dist/index.js' }),
  });
  gives('but not a custom condition', 'dev.ts', {
    ...root({ mainFields: ['source'], conditions: ['development'] }),
    ...lib('src/index.ts', named('src/index.ts', 'dev.ts'), { exports: { development: './dev.ts' } }),
  });
  gives('with no setting, a build wins', 'dist/index.js', { ...root({}), ...lib('src/index.ts') });
  gives('with no setting and no build, it is used', 'src/index.ts', {
    ...root({}),
    ...lib('src/index.ts', named('src/index.ts')),
  });
  gives('off in production', 'dist/index.js', { ...SOURCE_FIRST, ...lib('src/index.ts') }, 'lib', PRODUCTION);
  gives('not in installed packages', 'dist/index.js', {
    ...SOURCE_FIRST,
    ...installed('lib', { source: 'src/index.ts', main: 'dist/index.js' }, BOTH),
  });
  refuses('an alias may not leave the package', ['leads out of its package'], {
    ...SOURCE_FIRST,
    ...named('packages/x.js'),
    ...lib({ './dist/**': '../x.js' }),
  });
});

describe('preferSource', () => {
  const ROOT = root({ preferSource: true });
  const lib = (files) => member('lib', { source: 'src/index.ts', main: 'dist/index.js' }, files);
  gives('takes the source field', 'src/index.ts', { ...ROOT, ...lib(BOTH) });
  gives('in dev mode only', 'dist/index.js', { ...ROOT, ...lib(BOTH) }, 'lib', { env: { DEVLOADER_MODE: 'staging' } });
  refuses('a missing source is an error', ['may be an old build'], { ...ROOT, ...lib(named('dist/index.js')) });
  for (const exports of ['./dist/index.js|./src/index.ts', ['./dist/index.js', './src/index.ts']])
    gives(`takes the source among ${exports}`, 'src/index.ts', { ...ROOT, ...member('lib', { exports }, BOTH) });
  gives('takes the source beside a build', 'index.ts', {
    ...ROOT,
    ...member('lib', { main: 'index.js' }, named('index.js', 'index.ts')),
  });
  gives('leaves a package that no convention covers', 'dist/index.js', {
    ...ROOT,
    ...member('lib', { main: 'dist/index.js' }, BOTH),
  });
  gives('and an installed one', 'dist/index.js', {
    ...ROOT,
    ...installed('lib', { source: 'src/index.ts', main: 'dist/index.js' }, BOTH),
  });
  refuses('is true or false', ['"preferSource"', 'true or false'], { ...root({ preferSource: 'yes' }), ...LIB });
});

describe('sourceDependencies', () => {
  const ROOT = root({ sourceDependencies: ['l*'], dependencies: { lib: '*' } });
  const manifest = (more) => ({ private: true, source: 'src', main: 'dist/index.js', ...more });
  gives('a private dependency', 'src/index.ts', { ...ROOT, ...installed('lib', manifest(), BOTH) });
  gives('a public one stays installed', 'dist/index.js', {
    ...ROOT,
    ...installed('lib', manifest({ private: false }), BOTH),
  });
  gives('an undeclared one too', 'dist/index.js', {
    ...root({ sourceDependencies: ['lib'] }),
    ...installed('lib', manifest(), BOTH),
  });
  gives("nested and cyclic, in pnpm's layout, with JSX in .js", 'b', {
    ...ROOT,
    ...installed(
      'lib',
      manifest({ sourceDependencies: ['inner'], dependencies: { inner: '*' } }),
      { 'src/index.ts': "export { name } from 'inner/view';" },
      'node_modules/.pnpm/lib/node_modules',
    ),
    ...installed(
      'inner',
      manifest({ sourceDependencies: ['lib'], dependencies: { lib: '*' } }),
      { 'src/view.js': "/** @jsxRuntime classic @jsx String */\nimport 'lib';\nexport const name = <b />;" },
      'node_modules/.pnpm/inner/node_modules',
    ),
    'node_modules/lib': link('node_modules/.pnpm/lib/node_modules/lib'),
    'node_modules/.pnpm/lib/node_modules/inner': link('node_modules/.pnpm/inner/node_modules/inner'),
    'node_modules/.pnpm/inner/node_modules/lib': link('node_modules/.pnpm/lib/node_modules/lib'),
  });
  refuses('an unlisted one names the setting', ['"sourceDependencies": ["lib"]'], {
    ...root({ dependencies: { lib: '*' } }),
    ...installed('lib', manifest(), named('src/index.ts')),
  });
});

describe('monorepoConfig', () => {
  const files = (config) => ({
    ...root({ monorepoConfig: { srcWorkspaces: ['libs/*'] } }),
    ...installed('lib', { monorepoConfig: config }, named('src/Thing.ts', 'lib/Thing.js', 'code/Thing.ts'), 'libs'),
  });
  gives('src by default', 'src/Thing.ts', files({}), 'lib/Thing');
  gives('devFiles', 'code/Thing.ts', files({ devFiles: 'code' }), 'lib/Thing');
  gives('lib in production', 'lib/Thing.js', files({}), 'lib/Thing', PRODUCTION);
  refuses('a subpath may not leave the folder', ['leads out of'], files({}), 'lib/../code/Thing.ts');
});

gives('packages that depend on each other in a cycle', 'ab', {
  ...root(),
  ...member('lib', FROM_SOURCE, {
    'src/index.ts': "import { b } from 'other';\nexport function a(): string { return 'a'; }\nexport const name = b;",
  }),
  ...member('other', FROM_SOURCE, { 'src/index.ts': "import { a } from 'lib';\nexport const b: string = a() + 'b';" }),
});
