import assert from 'node:assert/strict';
import { test } from 'node:test';
import { slashes } from '../support/project.mjs';
import { bin, everyConvention, installed } from './support.mjs';

const SETTINGS = {
  'resolver-next': "{ 'import-x/resolver-next': [createResolver()] }",
  'resolver by name': "{ 'import-x/resolver': '@x/devloader/eslint' }",
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test(`no-unresolved knows every convention, as ${name}`, () => {
    const project = everyConvention({
      ...installed('eslint', 'eslint-plugin-import-x'),
      'eslint.config.js': `
        import { createResolver } from '@x/devloader/eslint';
        import importX from 'eslint-plugin-import-x';
        export default [{
          files: ['src/uses.ts'],
          plugins: { 'import-x': importX },
          rules: { 'import-x/no-unresolved': 2 },
          settings: ${settings},
        }];`,
      'src/uses.ts': [
        'by-condition',
        'by-fallback',
        'by-source',
        'by-alias/lib/deep.js',
        'by-tsconfig',
        'vendored',
        'unlinked-tools/Thing',
        './local',
        'node:fs',
        'by-source/gone',
        './gone.js',
      ]
        .map((specifier) => `import '${specifier}';`)
        .join('\n'),
    });
    const unresolved = () =>
      JSON.parse(project.node([bin('eslint'), '-f', 'json', 'src/uses.ts']).stdout)[0].messages.map(
        ({ message }) => /'(.*)'/.exec(message)?.[1] ?? message,
      );
    assert.deepEqual(unresolved(), ['by-source/gone', './gone.js']);
    project.remove('packages/by-condition/src/index.ts');
    assert.deepEqual(unresolved(), ['by-condition', 'by-source/gone', './gone.js']);
  });
}

test('one resolver, as an editor keeps it, notices a new file and a changed manifest', () => {
  const project = everyConvention({
    'ask.cjs': `
      const fs = require('fs');
      const resolver = require('@x/devloader/eslint').createResolver();
      function ask(specifier) {
        const { path } = resolver.resolve(specifier, 'src/main.ts');
        console.log(path?.slice(process.cwd().length + 1));
      }
      ask('./new.js');
      fs.writeFileSync('src/new.ts', '');
      ask('./new.js');
      ask('by-condition');
      fs.writeFileSync('package.json', '{"workspaces":[]}');
      ask('by-condition');`,
  });
  assert.equal(
    slashes(project.node(['ask.cjs']).output),
    'undefined\nsrc/new.ts\npackages/by-condition/src/index.ts\npackages/by-condition/dist/index.js',
  );
});
