// Code with no file: -e, -p, stdin and the REPL.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { CLI, Project, assertHas, root } from './support/project.mjs';

const project = new Project({
  ...root(),
  'tsconfig.json': {},
  'rates.ts': `
    export enum Rate { Flat = 7 }
    export interface Shape {}
  `,
  'old/package.json': { type: 'commonjs' },
  'old/greet.ts': "export default (name: string) => 'hello ' + name;",
  'effect.js': `
    console.log('effect');
    export default 1;
  `,
  'child.cjs': 'console.log(process.execArgv.length + " flags");',
});
const run = (...args) => project.devloader(args).output;

describe('-e and -p', () => {
  test('take TypeScript in each of Node’s spellings', () => {
    const code = 'enum A { B = 3 } const first = <T>(list: T[]) => list[0]; first<A>([A.B])';
    for (const line of [
      ['-p', code],
      ['-pe', code],
      ['--print', '--eval', code],
      [`--eval=${code}`, '-p'],
    ]) {
      assert.equal(run(...line), '3');
    }
    assert.equal(run('-p', 'Array.of<number>(4)'), '[ 4 ]');
    assert.equal(run('-e', 'console.log(process.argv.slice(1) as string[])', '--', '-a', 'b.ts'), "[ '-a', 'b.ts' ]");
    assert.equal(run('-p', 'const a: number = 1'), 'undefined');
  });

  test('are scripts with require, whatever the package’s type', () => {
    assert.equal(run('-p', "(module.id as string) + require('./rates').Rate.Flat"), '[eval]7');
    assert.equal(run('-p', "import { Rate, Shape } from './rates'; const shape: Shape = Rate.Flat; shape"), '7');
    assert.equal(run('-e', "import { Rate } from './rates'; console.log(Rate.Flat, typeof require)"), '7 function');
  });

  test('are ES modules by their syntax or by --input-type', () => {
    assert.equal(run('-e', "import { Rate } from './rates.js'; console.log(await Rate.Flat!, this)"), '7 undefined');
    assert.equal(run('-p', "const { Rate } = await import('./rates'); Rate.Flat as number;"), '7');
    for (const type of ['module', 'module-typescript']) {
      assert.equal(run('--input-type', type, '-e', 'console.log(typeof require as string)'), 'undefined');
    }
  });

  test('give the default export of TypeScript that is CommonJS', () => {
    assert.equal(run('-e', "import greet from './old/greet'; console.log(greet('you'))"), 'hello you');
  });

  test('leave JavaScript to Node', () => {
    for (const line of [
      ['-p', 'with (Math) [PI, 010, process.execArgv]'],
      ['-p', '{ a: 1 }'],
      ['-e', "import unused from './effect.js'; console.log(this)"],
    ]) {
      assert.equal(run(...line), project.node(line).output);
    }
  });

  test('report a fault at its place', () => {
    project.devloader(['-e', 'const a: = 1']).fails('[eval].ts:1:10');
    project.devloader(['-e', 'type A = 1;\nthrow new Error()']).fails('[eval]:2');
  });
});

test('stdin takes TypeScript, with or without the dash', () => {
  const input = `
    import { Rate } from './rates';
    enum Gear { Low = 4 }
    console.log(Gear.Low + Rate.Flat, process.argv.slice(2));
  `;
  assert.equal(project.devloader(['-', 'a'], { input }).output, "11 [ 'a' ]");
  assert.equal(project.devloader([], { input }).output, '11 []');
  assert.equal(project.devloader(['-p'], { input: '6 as number' }).output, '6');
});

test('the REPL takes TypeScript, over several lines, with imports and await', async (context) => {
  const repl = project.start([CLI, '-i'], { env: { NODE_REPL_HISTORY: '' } });
  context.after(() => repl.stop());
  for (const [lines, expected] of [
    [['enum Gear {', 'Low = 5 }', 'const gear: Gear = Gear.Low', '"got " + gear'], 'got 5'],
    [['interface Box<T> {', 'held: T', '}', 'type Both =', 'Box<1>', '{ held: gear } as Both'], '{ held: 5 }'],
    [['{', 'a: 1 as number,', 'b: `x', '`.length }'], '{ a: 1, b: 2 }'],
    [["import { Rate, type Shape } from './rates'", '"rate " + Rate.Flat'], 'rate 7'],
    [['const later: number = await Promise.resolve(8); console.log("set" + later)'], 'set8'],
    [['"later " + later'], 'later 8'],
    [
      ['const twice = (method: any) => () => 2 * method()', 'class A { @twice b() { return 21 } }', 'new A().b()'],
      '42',
    ],
    [['class B { @twice b() { return 22 } }', 'new B().b()'], '44'],
    [['let wrong: = 1'], 'SyntaxError'],
    [
      [
        "void require('node:child_process').fork('child.cjs', { stdio: ['ignore', 1, 2, 'ipc'], execArgv: process.execArgv.filter((flag: string) => flag !== '-i') })",
      ],
      '0 flags',
    ],
  ]) {
    repl.child.stdin.write(`${lines.join('\n')}\n`);
    await repl.sees(expected);
    assert.doesNotMatch(repl.text, /Uncaught/);
  }
  repl.child.stdin.end();
  assert.deepEqual(await repl.ended, [0, null]);
  assertHas(project.devloader(['-i', '-e', 'const a: number = 6'], { input: '"a" + a\n' }).ok, 'a6');
});
