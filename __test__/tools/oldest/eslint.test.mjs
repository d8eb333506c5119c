import path from 'node:path';
import { test } from 'node:test';
import { Project, assertHas } from '../../support/project.mjs';
import { OWN_ROOT, installedFrom, unbuilt, versionOf } from '../support.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

test(`ESLint ${versionOf(modules, 'eslint')} with eslint-plugin-import finds an unbuilt package`, () => {
  const project = new Project({
    ...OWN_ROOT,
    ...installedFrom(modules, 'eslint-plugin-import'),
    ...unbuilt('lib'),
    '.eslintrc.json': {
      root: true,
      parserOptions: { ecmaVersion: 2022, sourceType: 'module' },
      plugins: ['import'],
      settings: { 'import/resolver': '@x/devloader/eslint' },
      rules: { 'import/no-unresolved': 'error' },
    },
    'main.js': "import 'lib';\nimport 'absent';",
  });
  const { stdout } = project.node([path.join(modules, 'eslint/bin/eslint.js'), 'main.js']).fails();
  assertHas(stdout, /'absent'[^]*1 problem/);
});
