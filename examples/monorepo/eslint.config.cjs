// From here on, this file can require the workspace's packages from their source.
require('@x/devloader');

const { createResolver } = require('@x/devloader/eslint');

module.exports = [
  { ignores: ['dist'] },
  {
    files: ['apps/**/*.ts'],
    plugins: { example: require('@example/lint-rules'), 'import-x': require('eslint-plugin-import-x') },
    rules: { 'example/no-currency-code': 'error', 'import-x/no-unresolved': 'error' },
    settings: { 'import-x/resolver-next': [createResolver()] },
  },
];
