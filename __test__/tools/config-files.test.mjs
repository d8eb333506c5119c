// Each tool loads a plugin from an unbuilt ESM TypeScript package that imports another.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { FROM_SOURCE, LOADER_URL, Project, assertHas, member, root } from '../support/project.mjs';
import { bin, installed } from './support.mjs';

const MARK = 'from-source';

const PACKAGES = {
  ...root(),
  ...member('mark', FROM_SOURCE, {
    'src/index.ts': `enum Mark { Text = '${MARK}' }\nexport const mark: string = Mark.Text;`,
  }),
  ...member('plugins', FROM_SOURCE, {
    'src/index.ts': `
      import { mark } from 'mark';
      const create = (context: any) => ({ Program: (node: any) => context.report({ node, message: mark }) });
      export const eslint = { rules: { mark: { create } } };
      export const prettier = {
        languages: [{ name: 'mark', parsers: ['mark'], extensions: ['.mark'] }],
        parsers: { mark: { parse: () => ({}), astFormat: 'mark', locStart: () => 0, locEnd: () => 0 } },
        printers: { mark: { print: (): string => mark } },
      };
      export const babel = () => ({
        visitor: {
          StringLiteral(path: any) {
            path.node.value = mark;
            delete path.node.extra;
          },
        },
      });
      export const jest = { globals: { mark } };
      export const webpack = { apply: (compiler: any) => compiler.hooks.done.tap('mark', () => console.log(mark)) };
      export const mochaHooks = { beforeEach(): void { (globalThis as any).mark = mark; } };`,
  }),
  'a.js': "console.log('text');",
  'b.js': "console.log('text');",
  'a.mark': 'text',
};

const ESLINT_CONFIG = "[{ files: ['*.js'], plugins: { own: eslint }, rules: { 'own/mark': 'warn' } }]";
const MOCHA_TEST = "it('has the mark', () => { if (globalThis.mark) console.log(globalThis.mark); });";
const JEST_TEST = "test('has the mark', () => { process.stdout.write(`${mark}\\n`); });";

/** `head` starts a CommonJS config. `args` runs the tool from anywhere, with its workers on. */
const TOOLS = {
  ESLint: {
    files: (head) => ({
      'eslint.config.cjs': `${head}const { eslint } = require('plugins');\nmodule.exports = ${ESLINT_CONFIG};`,
    }),
    args: (at) => [bin('eslint'), '--concurrency=2', at('a.js'), at('b.js')],
  },
  Prettier: {
    files: (head) => ({ 'prettier.config.cjs': `${head}module.exports = { plugins: [require('plugins').prettier] };` }),
    args: (at) => [bin('prettier'), at('a.mark')],
  },
  Babel: {
    files: (head) => ({
      ...installed('@babel/core'),
      'babel.config.cjs': `${head}module.exports = { plugins: [require('plugins').babel] };`,
      'transform.cjs': `
        require('@babel/core')
          .transformFileAsync(require.resolve('./a.js'), { cwd: __dirname })
          .then(({ code }) => console.log(code));`,
    }),
    args: (at) => [at('transform.cjs')],
  },
  Jest: {
    files: (head) => ({
      'jest.config.cjs': `${head}module.exports = { ...require('plugins').jest, transform: {}, watchman: false };`,
      'a.test.cjs': JEST_TEST,
      'b.test.cjs': JEST_TEST,
    }),
    args: (at) => [bin('jest'), '--no-cache', '--maxWorkers=2', '--projects', at('.')],
  },
  webpack: {
    files: (head) => ({
      ...installed('webpack'),
      'webpack.config.cjs': `${head}
        module.exports = {
          context: __dirname,
          entry: './a.js',
          mode: 'production',
          plugins: [require('plugins').webpack],
        };`,
    }),
    args: (at) => [bin('webpack'), '--config', at('webpack.config.cjs')],
  },
  Mocha: {
    files: (head) => ({
      '.mocharc.cjs': `${head}module.exports = { require: [require.resolve('plugins')] };`,
      'a.spec.cjs': MOCHA_TEST,
      'b.spec.cjs': MOCHA_TEST,
    }),
    args: (at) => [
      bin('mocha'),
      '--parallel',
      '--jobs=2',
      '--config',
      at('.mocharc.cjs'),
      at('a.spec.cjs'),
      at('b.spec.cjs'),
    ],
  },
};

for (const [name, { files, args }] of Object.entries(TOOLS)) {
  describe(name, () => {
    test('with the loader required by its config', () => {
      const project = new Project({ ...PACKAGES, ...files("require('@x/devloader').passOn();\n") });
      assertHas(project.node(args((file) => file)).ok, MARK);
    });

    test('with only NODE_OPTIONS, from an unrelated folder', () => {
      const project = new Project({ ...PACKAGES, ...files('') });
      const command = args((file) => project.path(file));
      assertHas(project.node(command, { cwd: '..', env: { NODE_OPTIONS: `--import=${LOADER_URL}` } }).ok, MARK);
      assert.notEqual(project.node(command, { cwd: '..' }).status, 0);
    });
  });
}

test('ESLint with static imports in an ESM config, through stubs', () => {
  const project = new Project({
    ...PACKAGES,
    'eslint.config.js': `import { eslint } from 'plugins';\nexport default ${ESLINT_CONFIG};`,
  });
  project.node([bin('eslint'), 'a.js']).fails('ERR_MODULE_NOT_FOUND');
  assertHas(project.devloader(['stub']).output, 'packages/plugins/dist/index.js');
  assertHas(project.node([bin('eslint'), 'a.js']).output, MARK);
  assertHas(project.node([bin('eslint'), '--concurrency=2', 'a.js', 'b.js']).ok, MARK);
});

test("Jest's workers load a transformer from source once the loader is passed on", () => {
  const project = new Project({
    ...PACKAGES,
    ...member('transformer', FROM_SOURCE, {
      'src/index.ts': `
        import { mark } from 'mark';
        export default { process: (code: string) => ({ code: \`const mark = '\${mark}';\${code}\` }) };`,
    }),
    'jest.config.cjs': `
      require('@x/devloader').passOn();
      module.exports = { watchman: false, transform: { 'test[.]cjs$': require.resolve('transformer') } };`,
    'a.test.cjs': JEST_TEST,
    'b.test.cjs': JEST_TEST,
  });
  assertHas(project.node([bin('jest'), '--no-cache', '--maxWorkers=2']).ok, MARK);
});
