import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';
import { withDevloader } from '../../lib/adapters/metro.cjs';
import { member, slashes } from '../support/project.mjs';
import { everyConvention } from './support.mjs';

const metro = createRequire(import.meta.url)('metro-resolver');

/** What Metro's own resolver gives, with the context that Metro would build from the config. */
function resolver(project, config = {}) {
  const {
    resolver: { resolveRequest },
  } = withDevloader({ projectRoot: project.root, ...config });
  const kind = (file) => fs.statSync(file, { throwIfNoEntry: false });
  const getPackage = (file) => (kind(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : null);
  function getPackageForModule(file) {
    for (let rootPath = file; rootPath.startsWith(project.root); rootPath = path.dirname(rootPath)) {
      const packageJson = kind(rootPath)?.isDirectory() && getPackage(path.join(rootPath, 'package.json'));
      if (packageJson) return { rootPath, packageJson, packageRelativePath: path.relative(rootPath, file) };
    }
    return null;
  }
  const context = {
    assetExts: new Set(['png']),
    customResolverOptions: {},
    dev: true,
    doesFileExist: (file) => kind(file)?.isFile() ?? false,
    fileSystemLookup: (file) =>
      kind(file)
        ? { exists: true, type: kind(file).isFile() ? 'f' : 'd', realPath: fs.realpathSync(file) }
        : { exists: false },
    getPackage,
    getPackageForModule,
    isESMImport: true,
    mainFields: ['react-native', 'browser', 'main'],
    nodeModulesPaths: [],
    originModulePath: project.path('src/main.ts'),
    preferNativePlatform: true,
    redirectModulePath: (file) => file,
    resolveAsset: (folder, name, extension) => [path.join(folder, `${name}@2x${extension}`)],
    resolveRequest,
    sourceExts: ['js', 'jsx', 'json', 'ts', 'tsx'],
    unstable_conditionNames: ['react-native'],
    unstable_conditionsByPlatform: { web: ['browser'] },
    unstable_enablePackageExports: true,
    unstable_logWarning() {},
  };
  return (specifier, platform = 'ios', more = {}) => {
    const { filePath, filePaths } = metro.resolve({ ...context, ...more }, specifier, platform);
    return slashes(path.relative(project.root, filePath ?? filePaths[0]));
  };
}

test('every convention resolves', () => {
  const resolve = resolver(everyConvention());
  assert.deepEqual(
    [
      'by-condition',
      'by-fallback',
      'by-source',
      'by-alias/lib/deep.js',
      'vendored',
      'unlinked-tools/Thing',
      './local',
      './all.js',
    ].map((name) => resolve(name)),
    [
      'packages/by-condition/src/index.ts',
      'packages/by-fallback/src/index.ts',
      'packages/by-source/src/index.ts',
      'packages/by-alias/src/deep.ts',
      'node_modules/vendored/src/index.js',
      'unlinked/tools/src/Thing.ts',
      'src/local/index.ts',
      'src/all.ts',
    ],
  );
});

test("Metro's conditions, platform files and assets still count", () => {
  const resolve = resolver(
    everyConvention({
      ...member(
        'ui',
        { exports: { development: { browser: './web.ts', 'react-native': './native.ts' } } },
        { 'web.ts': '', 'native.ts': '' },
      ),
      'unlinked/tools/src/Thing.android.ts': '',
      'unlinked/tools/src/Thing.native.ts': '',
    }),
  );
  assert.deepEqual([resolve('ui'), resolve('ui', 'web')], ['packages/ui/native.ts', 'packages/ui/web.ts']);
  assert.equal(resolve('unlinked-tools/Thing', 'android'), 'unlinked/tools/src/Thing.android.ts');
  assert.equal(resolve('unlinked-tools/Thing'), 'unlinked/tools/src/Thing.native.ts');
  assert.equal(resolve('./logo.png'), 'src/logo@2x.png');
});

test('a release bundle takes the production mode, and an earlier resolveRequest is kept', () => {
  const project = everyConvention();
  const resolveRequest = (context, name, platform) =>
    context.resolveRequest(context, name === 'renamed' ? './all' : name, platform);
  const resolve = resolver(project, { resolver: { resolveRequest } });
  assert.equal(resolve('by-condition', 'ios', { dev: false }), 'packages/by-condition/dist/index.js');
  assert.equal(resolve('renamed'), 'src/all.ts');
  assert.deepEqual(withDevloader({ projectRoot: project.path('packages/by-source') }).watchFolders, [project.root]);
});
