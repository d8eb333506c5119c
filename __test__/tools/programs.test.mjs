// Real programs give the same output with the preload as without it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { assertParity, literalSpecifiers } from '../support/parity.mjs';
import { LOADER_URL, Project, member, root } from '../support/project.mjs';
import { bin } from './support.mjs';

const node = (name, ...args) => [process.execPath, [bin(name), ...args]];

const PROGRAMS = {
  npm: () => ['npm', ['pack', '--dry-run', '--json', '--workspaces']],
  pnpm: () => node('pnpm', 'list', '--recursive', '--json'),
  'Yarn 1': () => node('yarn1', '--silent', 'workspaces', 'info'),
  'Yarn 4': () => node('yarn4', 'workspaces', 'list'),
  tsc: () => node('tsc', '--noEmit', 'wrong.ts'),
  tsserver: (project) => {
    const file = project.path('wrong.ts');
    const input = ['open', 'semanticDiagnosticsSync']
      .map((command, seq) => `${JSON.stringify({ seq, type: 'request', command, arguments: { file } })}\n`)
      .join('');
    return [...node('tsserver', '--disableAutomaticTypingAcquisition', '--suppressDiagnosticEvents'), { input }];
  },
  ESLint: () => node('eslint', 'untidy.js'),
  Prettier: () => node('prettier', 'untidy.js', 'wrong.ts'),
};

/** tsserver and Yarn report how long they took. */
const withoutTimes = (text) => text.replace(/Done in .*|Content-Length: \d+|,"performanceData":\{.*?\}/g, '');

for (const [kind, settings] of Object.entries({
  'with settings': {
    conditions: ['development'],
    extensions: { '.js': ['.ts', '.js'] },
    mainFields: ['source', 'main'],
  },
  'without settings': {},
})) {
  describe(kind, () => {
    for (const [name, command] of Object.entries(PROGRAMS)) {
      test(name, () => {
        const project = new Project({
          ...root(settings),
          ...member('lib', {}),
          'pnpm-workspace.yaml': 'packages: ["packages/*"]',
          'yarn.lock': '',
          'eslint.config.js': "export default [{ rules: { 'no-var': 'error' } }];",
          'wrong.ts': "export const a: number = 'text'",
          'untidy.js': 'var  a=1',
        });
        const [program, args, options] = command(project);
        const [plain, preloaded] = ['', `--import=${LOADER_URL}`].map((NODE_OPTIONS) => {
          const { status, stdout, stderr } = project.run(program, args, {
            ...options,
            env: { NODE_OPTIONS, YARN_ENABLE_TELEMETRY: '0' },
          });
          return { status, stdout: withoutTimes(stdout), stderr };
        });
        assert.match(plain.stdout, /lib|not assignable|no-var|var a = 1/);
        assert.deepEqual(preloaded, plain);
      });
    }
  });
}

test('every literal specifier in these tools resolves as under node --conditions', (t) => {
  const pairs = literalSpecifiers(path.join(import.meta.dirname, 'node_modules'));
  // The settings of the working folder hold for the packages installed below it.
  const project = new Project(root());
  fs.cpSync(path.join(import.meta.dirname, 'node_modules'), project.path('node_modules'), {
    recursive: true,
    verbatimSymlinks: true,
  });
  const moved = pairs.map(([file, specifier]) => [project.path(path.relative(import.meta.dirname, file)), specifier]);
  // These tools get a stand-in for what loads their config, so that the config can import source.
  const STAND_INS = { 'ts-node': 'jest-config', rolldown: 'vite' };
  const isStandIn = ({ through, kind, specifier, from, ours }) =>
    through === 'hooks' &&
    kind === 'import' &&
    ours.startsWith('data:') &&
    from.startsWith(project.path(`node_modules/${STAND_INS[specifier]}`) + path.sep);
  // `import.meta.resolve` returns a `node:` URL without asking whether there is such a module.
  const isUnchecked = ({ through, specifier }) => through === 'api' && specifier.startsWith('node:');
  assertParity(project, moved, (answer) => isStandIn(answer) || isUnchecked(answer));
  assert.ok(pairs.length > 10_000);
  t.diagnostic(`${pairs.length} specifiers`);
});
