// One file at a time, in both formats. The expected output comes from tsc.
import { describe, test } from 'node:test';
import { assertRunsAsBuilt } from './support/tsc.mjs';

const SOURCES = {
  'types in every position': `
    type A<T = {}> = T extends infer U ? U : never; interface B { (): void }
    declare const ambient: number; declare function gone(): void; declare global { var g: 1 } declare module 'x' {}
    function over(a: string): string; function over(a: number): number; function over(this: void, a?: any, ...rest: unknown[]): any { return a; }
    const id = <T,>(value: T): T => value, cast = <any>1, sure = { a: 1 } satisfies object as { a?: number };
    let later!: string; const made = new Map<string, Array<Array<1>>>(), tagged = String.raw<any>\`a\${1 as 1}\`;
    function is(a: unknown): asserts a is string {} const inst = id<number>;
    for (const key of [1] as const) try { (later as any) = key!; } catch (error: unknown) {}
    console.log(over(1), id<string>('a'), cast, sure.a!++, later, made, tagged, inst(2), sure?.a!.toFixed(), over.length);`,
  'line breaks where types were': `
    const log: any[] = []
    const one = 1 as number
    ;[2].forEach((n) => log.push(n))
    let f = log.length
    type T = 1
    (log as any).push('after type')
    const arrow = (a: number):
      number => a
    function generic() { return <
      T>(a: T) => a }
    function asserted() { return <any>
      5 }
    const later = async <
      T>(a: T) => a
    class C { a = 1
      private ['b'] = 2
      c = 3
      public *d() {}
      e
      readonly f = 1 }
    console.log(log, arrow(1), generic()(3), asserted(), typeof later, new C(), (1 + 2 as number) * 3)`,
  'class members': `
    abstract class Base<T> { abstract a: T; abstract m(): void; declare d: number; [key: string]: any; protected static readonly s?: number = 1; optional?(): void; get g(): number { return 1; } }
    class Child extends Base<number> implements Iterable<1> {
      a = 1; #p?: number = 2; plain!: string; doubled = this.b * 2;
      constructor(); constructor(public b = 2, private readonly c?: string) { console.log('before'); super(); console.log(this.b); }
      override m(): void {} *[Symbol.iterator](): Iterator<1> {} static { console.log('static', #p in new Child()); }
    }
    console.log(Object.entries(new Child()), Object.getOwnPropertyNames(Base.prototype), Child.length);`,
  enums: `
    enum A { X, Y = 5, Z, S = 'text', T = \`\${S}!\`, N = -1, F = Y << 1 | 1, 'a-b' = 9, L = 'abc'.length }
    enum A { Merged = 20 } const enum C { One = 1, Two = One * 2 } declare const enum D { Only = 4 }
    const base = 10; export enum B { P = base, Q, R = A.Y }
    function local() { enum A { Inner = 3 } return A; }
    console.log(A, B, C.Two, C['One'], D.Only, local());`,
  namespaces: `
    namespace N { export const a = 1; export let b = 2; export var { c } = { c: 3 }; export function bump() { b++; return a + b; } export class K {} export enum E { V } const hidden = 0; export namespace In.Deep { export const d = b; } }
    namespace N { export const e = a + b; } namespace Types { export type T = 1 }
    function merged() { return merged.tag; } namespace merged { export const tag = 'tag'; }
    import Deep = N.In.Deep; import T = Types.T; N.b = 10;
    console.log(N.bump(), N, merged(), Deep.d);`,
  'standard decorators and accessor': `
    const log: string[] = []; (Symbol as any).metadata ??= Symbol('metadata');
    const note = (_: any, context: any) => { log.push(context.kind + String(context.name)); context.metadata.seen = true; context.addInitializer(() => log.push('init')); };
    const twice = (_: undefined, __: any) => (value: number) => value * 2;
    @note export class A { @twice field = 2; @note accessor kept = 1; @note static method() {} @note get g() { return 1; } static accessor #own = 3; }
    const a = new A(); a.kept++; console.log(log, a.field, a.kept, A.name, (A as any)[(Symbol as any).metadata]);`,
  using: `
    const log: string[] = []; const resource = (name: string) => ({ [Symbol.dispose]() { log.push(name); } });
    async function run() { using a = resource('a'), none = null; await using b = { async [Symbol.asyncDispose]() { log.push('b'); } }; for (using c of [resource('c')]) log.push('body'); throw new Error('thrown'); }
    run().catch((error: Error) => console.log(log, error.message));`,
  'exports, names and strictness': `
    export let count = 0; export const { a, b: [c] } = { a: 1, b: [2] }; export default function () {} export const arrow = () => {};
    let local = 1; export { local as renamed }; export class K { static own = K.name; }
    count++; [local] = [5]; ({ count } = { count: count + 1 }); for (count of [7]);
    console.log(count, a, c, local, arrow.name, K.own, { count }, (function (this: any) { return this; })());`,
  'text that looks like syntax': `#!/usr/bin/env node
    // import gone from 'gone'
    const é: string = 'import x from "y"; 😀', pattern = /export default <T>/ as RegExp, template = \`require(\${'a' as string})\`;
    const type = 1, as = 2, declare = 3, satisfies = 4; type Ü = '😀';
    console.log(é, pattern, template, type < as, (declare) + satisfies, 1_000n); export {};`,
};

const LEGACY_DECORATORS = `
  const log: unknown[] = [];
  (Reflect as any).metadata = (key: string, value: any) => (_: any, member?: string) => void log.push([member, key, [value].flat().map((type) => type?.name)].join());
  import { Service, Shape, Level, Name } from './types.js';
  import * as types from './types.js'; import type { Service as Erased } from './types.js';
  const mark = (name: string): any => (_: any, member?: string, index?: any) => void log.push(\`\${name} \${member} \${typeof index}\`);
  const replace = (target: any): any => class extends target { static replaced = true; };
  @replace @mark('class') export class A {
    @mark('field') text!: string; @mark('enum') level!: Level; @mark('alias') name?: Name; @mark('union') maybe!: number | null; @mark('list') list: string[] = [];
    @mark('dotted') dotted(a: types.Service, b: types.Level, c: types.Shape, d: types.Name, e: Erased): void {}
    @mark('odd') odd(a: Service | null, b: Level.Low, c: types.Maybe, d: types.Callable, e: types.List, ...rest: Level[]): void {}
    constructor(@mark('parameter') private service: Service, shape: Shape) {}
    @mark('method') async run(a: boolean, b: () => void): Promise<void> {} static self() { return A; }
  }
  console.log(log, (A.self() as any).replaced);`;

const JSX_RUNTIME =
  'exports.jsx = exports.jsxs = (tag, props, key) => ({ tag, props, key }); exports.jsxDEV = exports.jsx; exports.Fragment = "fragment";';
const JSX = `const rest = { b: 2 }; const Tag = 'x';
  console.log(JSON.stringify(<><a.b key="k" c="&amp;" d {...rest}>  text
    more {1}{/* gone */}<Tag x:y="1" /></a.b></>)); `;

for (const type of ['module', 'commonjs']) {
  describe(type, () => {
    for (const [name, source] of Object.entries(SOURCES)) {
      const options = name === 'class members' ? { useDefineForClassFields: false } : {};
      test(name, () => assertRunsAsBuilt({ type, options, files: { 'main.ts': source } }));
    }

    for (const strict of [false, true]) {
      test(`legacy decorators with metadata, strict ${strict}`, () =>
        assertRunsAsBuilt({
          type,
          options: { experimentalDecorators: true, emitDecoratorMetadata: true, strict },
          files: {
            'main.ts': LEGACY_DECORATORS,
            'types.ts':
              'export class Service {}\nexport interface Shape {}\nexport enum Level { Low }\nexport type Name = string;\nexport type Maybe = "a" | null;\nexport interface Callable { (): void }\nexport type List = readonly 1[];',
          },
        }));
    }

    test('legacy decorators of static members come last', () =>
      assertRunsAsBuilt({
        type,
        options: { experimentalDecorators: true },
        files: {
          'main.ts':
            'const log = (_: any, name: string) => console.log(name);\nclass A { @log static first = 1; @log second = 2; }',
        },
      }));

    for (const options of [
      { target: 'es2021' },
      { target: 'es2022' },
      { target: 'esnext', useDefineForClassFields: false },
      { target: 'es2020', useDefineForClassFields: true },
    ]) {
      test(`class fields under ${JSON.stringify(options)}`, () =>
        assertRunsAsBuilt({
          type,
          options,
          files: {
            'main.ts': `class Base { inherited = 1; set watched(value: number) { console.log('setter', value); } }
            class A extends Base { inherited!: number; watched = 2; bare?: string; static s = 1; constructor(public p = 3) { super(); } }
            console.log(Object.entries(new A()), Object.keys(A));`,
          },
        }));
    }

    const factory =
      'const a = { b: "b" }, h = (...all: unknown[]) => all, Frag = "frag", React = { createElement: h, Fragment: Frag };';
    for (const options of [
      { jsx: 'react' },
      { jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'Frag' },
      { jsx: 'react-jsx', jsxImportSource: 'view' },
      { jsx: 'react-jsxdev', jsxImportSource: 'view' },
    ]) {
      test(`JSX under ${JSON.stringify(options)}`, () =>
        assertRunsAsBuilt({
          type,
          options,
          entry: 'main.tsx',
          files: {
            'main.tsx': factory + JSX,
            'node_modules/view/package.json': {
              exports: { './jsx-runtime': './runtime.js', './jsx-dev-runtime': './runtime.js' },
            },
            'node_modules/view/runtime.js': JSX_RUNTIME,
          },
        }));
    }
  });
}
