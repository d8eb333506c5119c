import assert from 'node:assert/strict';
import fs from 'node:fs';
import { SourceMap } from 'node:module';
import { describe, test } from 'node:test';
import { IMPORT, Project, assertHas, until } from './support/project.mjs';

// The first line of each is only blanked, has code put into it, or needs a helper.
const ROUTES = {
  erased: 'type Unused = 1;',
  transformed: 'enum Level { Low, High }',
  decorated: '@((box: unknown) => box) class Box { accessor value = 1; }',
};
const THROWING = '  const text: string = "😀"; throw new Error(text as string);';
const source = (first) =>
  [
    first,
    'interface Gone {',
    '  a: 1;',
    '}',
    'export function fail(): never {',
    THROWING,
    '}',
    'export function unused(): void {',
    '  console.log();',
    '}',
  ].join('\n');

for (const type of ['module', 'commonjs']) {
  for (const [route, first] of Object.entries(ROUTES)) {
    describe(`${route}, ${type}`, () => {
      const create = (files) =>
        new Project({
          'package.json': { type },
          'lib.ts': source(first),
          'main.ts': "import { fail } from './lib.js';\n\nfail();",
          ...files,
        });

      for (const flags of [[], ['--enable-source-maps']]) {
        test(`an uncaught error shows the source ${flags}`, () => {
          create()
            .node([...flags, ...IMPORT, 'main.ts'])
            .fails(`lib.ts:6\n${THROWING}\n`, `lib.ts:6:${THROWING.indexOf('new') + 1})`, 'main.ts:3:');
        });
      }

      test('a debugger gets a script that it can map', () => {
        const project = create({
          'debug.cjs': `
            const session = new (require('node:inspector').Session)();
            const scripts = new Map();
            session.connect();
            session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params));
            session.on('Debugger.paused', ({ params: { callFrames: [{ location }] } }) => console.log(JSON.stringify({ ...location, script: scripts.get(location.scriptId) })));
            session.post('Debugger.enable');
            session.post('Debugger.setPauseOnExceptions', { state: 'all' });
            session.post('Debugger.setSkipAllPauses', { skip: true });
            import('./lib.ts').then(({ fail }) => { session.post('Debugger.setSkipAllPauses', { skip: false }); try { fail(); } catch {} session.disconnect(); });`,
        });
        const { lineNumber, columnNumber, script } = project.load('debug.cjs').json;
        assertHas(script.url, /lib\.ts$/);
        const map =
          script.sourceMapURL && new SourceMap(JSON.parse(Buffer.from(script.sourceMapURL.split(',')[1], 'base64')));
        assert.equal(map ? map.findEntry(lineNumber, columnNumber).originalLine : lineNumber, 5);
      });

      test("the test runner's coverage names the lines of the source", () => {
        const project = create({
          'a.test.ts': `
            import assert from 'node:assert';
            import test from 'node:test';
            import { fail } from './lib.js';
            test('fails', () => assert.throws(fail));`,
        });
        assertHas(
          project.node([...IMPORT, '--test', '--experimental-test-coverage', 'a.test.ts']).output,
          /lib\.ts .*\| (7-|[89]-)(9|10)\s*$/m,
        );
      });

      test("V8's coverage comes with a map to the source", () => {
        const project = create({ 'main.ts': "import './lib.js';" });
        assert.equal(project.load('main.ts', { env: { NODE_V8_COVERAGE: 'coverage' } }).output, '');
        const reports = fs
          .readdirSync(project.path('coverage'))
          .map((name) => JSON.parse(project.read(`coverage/${name}`)));
        const report = reports.find(({ result }) => result.some(({ url }) => url.endsWith('lib.ts')));
        const { url, functions } = report.result.findLast((script) => script.url.endsWith('lib.ts'));
        const { data, lineLengths } = report['source-map-cache'][url];
        let [line, column] = [0, functions.find(({ functionName }) => functionName === 'unused').ranges[0].startOffset];
        while (column > lineLengths[line]) column -= lineLengths[line++] + 1;
        assert.equal(new SourceMap(data).findEntry(line, column).originalLine, 7);
      });
    });
  }
}

test('a syntax error names its place', () => {
  new Project({ 'main.ts': 'const a: number = 1;\nconst b = (;\n' })
    .load('main.ts')
    .fails('main.ts:2', 'SyntaxError', 'const b = (;');
});

test('a breakpoint set from outside stops on its line', async (t) => {
  if (!globalThis.WebSocket) return t.skip('this Node has no WebSocket client');
  const project = new Project({
    'package.json': { type: 'module' },
    'main.ts': 'interface Gone {\n  a: 1;\n}\nconst a: number = 1;\nconsole.log(a as 1);\n',
  });
  const running = project.start(['--inspect-wait=127.0.0.1:0', ...IMPORT, 'main.ts']);
  t.after(() => running.stop('SIGKILL'));
  await until(() => /ws:\S+\n/.test(running.text));
  const socket = new WebSocket(/ws:\S+/.exec(running.text)[0]);
  const pauses = [];
  socket.addEventListener('message', ({ data }) =>
    pauses.push(...[JSON.parse(data)].filter(({ method }) => method === 'Debugger.paused')),
  );
  const calls = [
    ['Debugger.enable'],
    ['Debugger.setBreakpointByUrl', { urlRegex: 'main\\.ts$', lineNumber: 4 }],
    ['Runtime.runIfWaitingForDebugger'],
  ];
  socket.addEventListener('open', () =>
    calls.forEach(([method, params], id) => socket.send(JSON.stringify({ id, method, params }))),
  );
  await until(() => pauses.length > 0);
  socket.close();
  assert.equal(pauses[0].params.callFrames[0].location.lineNumber, 4);
});
