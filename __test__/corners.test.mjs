// Where a compiler is easily wrong without a sign. The expected output comes from tsc.
import { describe, test } from 'node:test';
import { assertRunsAsBuilt } from './support/tsc.mjs';

const LEGACY = { experimentalDecorators: true };
const METADATA = { ...LEGACY, emitDecoratorMetadata: true };
const ASSIGNS = { useDefineForClassFields: false };

const PRINTS_METADATA = `
  (Reflect as any).metadata = (key: string, value: any) => (_: unknown, member: string) =>
    console.log(member, key, [value].flat().map((type) => type?.name).join());
  const mark: any = () => {};`;

/** Each is a name, the compiler options, and the text of main.ts or several files. */
const CASES = [
  [
    'faults in types and modifiers, which tsc can be told to overlook',
    {},
    `
    // @ts-nocheck
    function optional(a?: number = 1, b?: number, c: number, ...d: number[]) { return [a, b, c, d]; }
    interface Loose<const T, public U> implements Other { [a?: string]: 1; [c: string, d: string]: 1; private e: 1; public [f: symbol]: 1 }
    type Tuples = [a?: 1, b: 2] | [...1[], ...2[]] | [...1[], 2?] | [...c?: 1[]] | readonly string;
    declare namespace Ambient { declare const a: 1; console.log('never'); let b = 1 + 1; async function c(); function* d(); function e() {} }
    declare class Outside { constructor() { console.log('never'); } }
    function variance<in T>() {}
    class Box {
      declare accessor absent: number;
      readonly accessor fixed = 1;
      accessor maybe?: number;
      public private twice = 2;
      static public late = 3;
      sure!: number = 4;
      bare!;
      private #own = 5;
      constructor(this: Box) {}
      get size(this: Box) { return this.#own; }
      set size(value?: number) { this.#own = value; }
    }
    const box = new Box();
    box.size = 6;
    const sure!: number = 7;
    console.log(optional(), box, box.fixed, box.size, Box.late, Object.getOwnPropertyNames(Box.prototype), sure);`,
  ],
  [
    'enum members follow other files, constants and merged blocks',
    {},
    {
      'base.ts': `
      export enum Base { First = 4, Second }
      export const shift = 2;
      export namespace Deep { export const enum Inner { Value = -3 } }`,
      'main.ts': `
      import { Base, Deep, shift } from './base.js';
      const loose: any = 'text';
      enum Own { A = Base.Second << shift, B, C = loose, D = -0, E = Deep.Inner.Value ** 2, F = 'a' + 1 }
      enum Own { G = B + 1, H = (() => A)() }
      console.log(Own, Deep.Inner.Value.toFixed(), Late.Early);
      const enum Late { Early = 6 }`,
    },
  ],
  [
    'a namespace is one object, inside and out',
    {},
    `
    console.log(typeof Tools, (() => typeof Tools)());
    namespace Tools {
      export const fixed = 1, named = () => {};
      export let { loose, other = loose } = { loose: 2 } as any;
      export function read() { return [fixed, loose, other, { loose }, named.name]; }
      export namespace Inner { export const Tools = 'hidden'; export const outer = fixed; }
      export import Alias = Inner.outer;
    }
    namespace Tools { export const more = () => [read(), Inner, Alias]; loose++; }
    (Tools as any).fixed = 9;
    console.log(Tools.more());`,
  ],
  [
    'legacy decorators run after the class, in their order',
    LEGACY,
    `
    const log = (name: string): any => (console.log('made', name), (_: unknown, key: unknown) => console.log('applied', name, key));
    const self = () => Row.name;
    @log('class')
    abstract class Row {
      @log('static') static first = console.log('static field');
      @log(self()) abstract id: number;
      @log('declared') declare other: string;
      @log('number') 5() {}
      @log('computed') [(console.log('key'), 'k')] = 1;
      constructor(@log('parameter') public given?: number) {}
    }
    async function later(this: any) {
      class Late { @log(await this) member() {} }
    }
    later.call('outer this');`,
  ],
  [
    'a class means by its own name what replaced it',
    LEGACY,
    `
    const replace = (target: any): any => class Replaced extends target {};
    @replace
    export class Own { static early = Own.name; static late() { return Own.name; } }
    console.log(Own.early, Own.late(), Own.name);`,
  ],
  [
    'metadata follows aliases, constraints and accessors',
    METADATA,
    {
      'types.ts': `
      export const Role = { Admin: 'admin', User: 'user' } as const;
      export type Role = (typeof Role)[keyof typeof Role];
      export const SIZES = [1, 2] as const;
      export type Size = (typeof SIZES)[number];
      type Brand<T, Name> = T & { brand: Name };
      export type Id = Brand<string, 'id'>;
      export enum Mixed { A = 1, B = 'b' }
      class Hidden {}
      export const Client = Hidden;
      export type Client = Hidden;
      export default class Plain {}`,
      'main.ts': `
      import Plain, { Client, Id, Mixed, Role, Size } from './types.js';
      ${PRINTS_METADATA}
      class Sample<Key extends string, Item extends Plain> {
        @mark aliases(a: Role, b: Size, c: Id, d: Mixed, e: Mixed.B, f: Client, g: Plain) {}
        @mark parameters<Own extends number>(a: Key, b: Item, c: Own, ...rest: Array<Date>): a is Key { return true; }
        @mark globals(a: ReadonlyArray<1>, b: Record<1, 1>, c: Map<1, 1>, d: symbol, e: 1n, f: Plain | Plain, g: never) {}
        @mark get pair() { return 1; }
        set pair(value: number) {}
      }`,
    },
  ],
  [
    'standard decorators reach private and static members',
    {},
    `
    const trace = (value: any, context: any) => {
      context.addInitializer(function (this: any) {
        console.log(context.kind, context.name, value?.name, context.access.has(this), typeof context.access.get);
      });
    };
    const tools = { tag: 'tools', bound(this: any, ..._: unknown[]) { console.log(this.tag); } };
    const replace = (target: any): any => class Replaced extends target {};
    class Base { static inherited() { return this.name; } }
    @replace
    class Own extends Base {
      @trace #method() { return 1; }
      @trace get #getter() { return 2; }
      @trace accessor #accessor = 3;
      @trace static accessor shared = 4;
      @(tools.bound) field = 5;
      static #count = 6;
      static #bump() { return [this.name, ++this.#count]; }
      static name2 = [this.name, super.inherited()];
      static report() { return [Own.#bump(), #count in Own, Own.shared]; }
      sum() { return this.#method() + this.#getter + ++this.#accessor; }
    }
    console.log(new Own().sum(), Own.report(), Own.name2, Reflect.ownKeys(Object.getPrototypeOf(Own)));`,
  ],
  [
    'a decorated class takes its name from where it stands',
    {},
    `
    const name = (_: unknown, context: any) => console.log(JSON.stringify(context.name));
    const variable = @name class {};
    const object = { property: @name class {}, ['com' + 'puted']: @name class {} };
    (function (parameter = @name class {}) {})();
    [@name class {}];
    const mixin = (value: number) => class { @((_: any, __: any) => () => value) field = 0; };
    const [One, Two] = [mixin(1), mixin(2)];
    console.log(new One().field, new Two().field);
    export default @name class {}`,
  ],
  [
    'assigned fields keep their order, their keys and their this',
    ASSIGNS,
    `
    let keys = 0;
    class Base { set watched(value: unknown) { console.log('setter', value); } key() { return 'inherited'; } }
    class Own extends Base {
      first = this.given;
      #hidden = this.first + 1;
      ['key' + ++keys] = this.#hidden;
      watched = super.key();
      bare?: string;
      static shared = this.name;
      constructor(public given: number) {
        try { super(); } finally { console.log('after'); }
      }
    }
    console.log(new Own(1), new Own(2), Own.shared, keys);`,
  ],
  [
    'below ES2022 a defined field can read a parameter property',
    { target: 'es2020', useDefineForClassFields: true },
    `
    class Own { twice = this.given * 2; bare?: 1; constructor(public given: number) {} }
    console.log(new Own(4));`,
  ],
  [
    'using takes every form',
    {},
    `
    const resource = (name: string) => ({ [Symbol.dispose]: () => console.log('freed', name) });
    using top = resource('top');
    export const kept = 1;
    export class Kept {}
    export default () => {};
    outer: for (using head = resource('head'), second = resource('second'); ; ) {
      for (using item of [resource('item')]) break outer;
    }
    switch (kept) { case 1: using inCase = resource('case'); default: console.log('fell through'); }
    try {
      using failing = { [Symbol.dispose]() { throw 'second'; } };
      throw 'first';
    } catch (error: any) { console.log(error.name, error.error, error.suppressed); }
    console.log(Kept.name);`,
  ],
  [
    'exports follow every kind of write',
    {},
    {
      'state.ts': `
      let listed = 0, named: any;
      export let declared = 0;
      export { listed, listed as again, named, declared as alias };
      named = () => {};
      listed++; [listed] = [listed + 1]; ({ declared } = { declared: 5 }); declared **= 2;
      for (var index of [7]);
      export { index };
      declare const ambient: number;
      (globalThis as any).ambient = 8;
      export default ambient;`,
      'main.ts': `
      import value, * as state from './state.js';
      const { listed, again, declared, alias, index } = state;
      console.log(value, listed, again, declared, alias, index, state.named.name);`,
    },
  ],
  [
    'names of the module system may be used for other things',
    {},
    `
    import { sep } from 'node:path';
    export const evaluate = (exports: number, require: number) => [eval('exports + require')];
    export let counted = sep.length
    evaluate(1, 2).forEach((value) => console.log(value))`,
  ],
  [
    'a call of an import may start a line',
    {},
    {
      'say.ts': 'export const say = (...all: unknown[]) => console.log(...all);',
      'main.ts': `
      import { say } from './say.js'
      const text = 'no semicolon'
      say(text)
      say\`tagged\`
      say!(1)
      if (text) say(2)
      else say(3)`,
    },
  ],
  [
    'an empty list loads nothing',
    {},
    {
      'noisy.ts': "console.log('noisy');\nexport {};",
      'main.ts': "export {} from './noisy.js';\nconsole.log('quiet');",
    },
  ],
  ['white space that only TypeScript has', {}, 'const a: number =\u00851,\u200Bb = 2;\nconsole.log(a, b);'],
];

for (const type of ['module', 'commonjs']) {
  describe(type, () => {
    for (const [name, options, source] of CASES) {
      test(name, () =>
        assertRunsAsBuilt({ type, options, files: typeof source === 'string' ? { 'main.ts': source } : source }),
      );
    }

    test('JSX finds its factory, copies a spread and decodes entities', () =>
      assertRunsAsBuilt({
        type,
        options: { jsx: 'react', jsxFragmentFactory: 'null', jsxFactory: 'View.make' },
        entry: 'main.tsx',
        files: {
          'view.cts': 'export const make = (...all: unknown[]) => all;',
          'main.tsx': `
            import View = require('./view.cjs');
            const shared = { id: 1 };
            const copy: any = <i {...shared} />;
            console.log(copy[1] === shared, <>a&nbsp;&#x1F600;&nope; <b x=<u /> />{...[1, 2]}</>);`,
        },
      }));

    test('a comment chooses the JSX runtime', () =>
      assertRunsAsBuilt({
        type,
        options: { jsx: 'react' },
        entry: 'main.tsx',
        files: {
          'node_modules/@paint/kit/package.json': { exports: { '.': './index.js', './jsx-runtime': './index.js' } },
          'node_modules/@paint/kit/index.js': `
            exports.jsx = (...all) => ['jsx', ...all];
            exports.createElement = (...all) => ['createElement', ...all];`,
          'main.tsx': `/* @jsxImportSource @paint/kit */
            const next = (name: string) => (console.log(name), name), rest = {};
            console.log(<a key={next('key')} b={next('b')} />, <a {...rest} key="late" />);
            export {};`,
        },
      }));
  });
}

test('an element alone makes a script a strict module, under the automatic runtime', () =>
  assertRunsAsBuilt({
    type: 'commonjs',
    options: { module: 'commonjs', jsx: 'react-jsx', jsxImportSource: 'kit' },
    entry: 'main.tsx',
    files: {
      'node_modules/kit/jsx-runtime.js': 'exports.jsx = (tag) => tag;',
      'main.tsx': 'console.log(<a />, (function () { return typeof this; })(), exports.__esModule);',
    },
  }));

test('export = takes effect last, and exports nothing for a type', () =>
  assertRunsAsBuilt({
    type: 'commonjs',
    files: {
      'late.ts': 'export = late;\nvar late = { most: 9 };',
      'type.ts': 'interface Only {}\nexport = Only;',
      'main.ts': "console.log(require('./late'), require('./type'));",
    },
  }));

test('in a cycle, a class that is not loaded yet is undefined in metadata', () =>
  assertRunsAsBuilt({
    type: 'commonjs',
    options: METADATA,
    files: {
      'other.ts': `import { Main } from './main';${PRINTS_METADATA}\nexport class Other { @mark main!: Main; }`,
      'main.ts': `import { Other } from './other';${PRINTS_METADATA}\nexport class Main { @mark other!: Other; }`,
    },
  }));
