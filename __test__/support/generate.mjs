// Writes random programs from the constructs that the compiler lowers. Each prints what it does.
//
// `at(0)` becomes `at(<its line>)`, and under the loader complains if the stack names another line.

export const SUPPORT = `
  const checksLines = process.execArgv.length > 0;
  export const log = (...values: unknown[]) => console.log(...values.map((value) => typeof value === 'function' ? 'function ' + value.name : value));
  export function at(line: number, value?: any): any {
    const seen = Number(/:(\\d+):\\d+\\)?$/.exec(new Error().stack!.split('\\n')[2])![1]);
    if (checksLines && seen !== line) console.log('line', line, 'was reported as', seen);
    log('at', line);
    return value ?? line;
  }
  export const resource = (name: string) => ({ [Symbol.dispose]() { log('disposed', name); } });
  export const asyncResource = (name: string) => ({ async [Symbol.asyncDispose]() { await 0; log('disposed', name); } });
  export const legacy = (name: unknown): any => (_: unknown, key: unknown, index: unknown) => void log('applied', name, key, typeof index);
  export const standard = (name: unknown): any => (value: any, context: any) => {
    log('applied', name, context.kind, context.name, context.static, context.private);
    context.addInitializer(function (this: any) { log('initializer', name, typeof this); });
    if (context.kind === 'field') return (initial: unknown) => [initial];
    if (context.kind === 'accessor') return { init: (initial: unknown) => [initial] };
    if (context.kind === 'method') return function (this: unknown) { return ['wrapped', value.call(this)]; };
  };
  export const replace = (value: any): any => class Replaced extends value {};
  export const make = (tag: unknown, properties: unknown, ...children: unknown[]) => JSON.stringify([tag, properties, children]);
  export let counter = 0;
  export const bump = () => ++counter;
  export class Parent { constructor() { log('parent'); } set watched(value: unknown) { log('setter', value); } }
  export enum Level { Low = 3, High }
  export const enum Flag { On = 1, Name = 'flag' }
  export interface Shape {}
  export type Text = 'a' | 'b';
  (Reflect as any).metadata = (key: string, value: unknown) => () => log(key, ...[value].flat());
`;

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  const below = (count) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % count;
  };
  const pick = (...choices) => choices[below(choices.length)];
  const maybe = (text) => pick(text, '');
  const some = (most, write) => Array.from({ length: below(most + 1) }, (_, index) => write(index));
  return { below, pick, maybe, some };
}

/** A program, and the compiler options that it is meant for. */
export function generate(seed) {
  const { below, pick, maybe, some } = randomFrom(seed);
  const isLegacy = pick(true, false);
  const options = {
    experimentalDecorators: isLegacy,
    emitDecoratorMetadata: isLegacy,
    useDefineForClassFields: pick(true, false),
    strictNullChecks: pick(true, false),
    jsx: 'react',
    jsxFactory: 'make',
    preserveConstEnums: true,
  };
  let count = 0;
  const fresh = (stem) => `${stem}${count++}`;
  const gap = () => pick(' ', ' ', '\n', ' /* note */ ', ' // note\n');
  const end = () => pick(';\n', '\n', '; ', ' // end\n');
  const type = () =>
    pick(
      'number',
      'Text',
      'Shape',
      'Parent',
      'Level',
      'string | null',
      'Date',
      '{\n  a: 1\n}',
      '() => void',
      'Array<\n1>',
    );
  const annotation = () => maybe(`: ${type()}`);

  const element = (depth) => {
    const attributes = some(
      2,
      (index) =>
        `${gap()}${pick(`a${index}={${value(depth)}}`, `b${index}="x &amp;\n y"`, `c${index}`, '{...{ d: 1 }}')}`,
    );
    const children = some(2, () =>
      pick(
        () => `{${value(depth)}}`,
        () => '\n  some text\n  ',
        () => '{/* note */}',
        () => '<i />',
      )(),
    );
    return `<p${attributes.join('')}>${children.join('')}</p>`;
  };

  const value = (depth = 2) =>
    pick(
      () => 'at(0)',
      () => 'at(0)!',
      () => `(at(0) as ${type()})`,
      () => `${below(9)}`,
      () => pick('bump()', 'counter', 'Level.High', 'Flag.On', 'Flag.Name'),
      () => '`two\nlines ${at(0)}`',
      () => (depth ? `[${gap()}${value(depth - 1)},${gap()}{ counter }]` : '1'),
      () =>
        depth ? `(<T,>(a?: T)${annotation()} => {\n  const inner = ${value(depth - 1)}\n  return inner\n})()` : '2',
      () => (depth ? element(depth - 1) : '3'),
    )();

  const decorators = (most = 2) =>
    some(most, () => `@${isLegacy ? 'legacy' : 'standard'}(${value(1)})${gap()}`).join('');

  function classMember(uses) {
    const isStatic = pick(false, false, true);
    const name = fresh('m');
    const isPrivate = below(5) === 0;
    const key = isPrivate ? `#${name}` : pick(name, name, `'${name}'`, `[at(0, '${name}')]`);
    const head = `${isPrivate && isLegacy ? '' : decorators()}${isPrivate ? '' : maybe('public ')}${isStatic ? 'static ' : ''}`;
    const read = `${isStatic ? 'self' : 'this'}.${isPrivate ? key : name}`;
    const [text, use] = pick(
      () => [`${head}${key}${annotation()} =${gap()}${value()};`, read],
      () => [`${head}${key}?: ${type()};`, read],
      () => [`${head}accessor ${key}${annotation()} = ${value()};`, read],
      () => [
        `${head}${key}(${isLegacy && !isPrivate ? maybe(`@legacy(${below(9)})${gap()}`) : ''}a?: ${type()}) {\n  return ${value()}\n}`,
        `${read}()`,
      ],
      () => [`${head}get ${key}()${annotation()} { return ${value()} }`, read],
      () => [`static {\n  log(typeof this, ${value()})\n}`, '0'],
      () => [`declare ${name}: ${type()};`, '0'],
    )();
    uses.push(use);
    return text + gap();
  }

  function classText(name, keywords = '') {
    const [uses, isDerived] = [[], pick(true, false)];
    const members = some(5, () => classMember(uses));
    const parameters = some(
      2,
      (index) =>
        `${gap()}${isLegacy ? maybe('@legacy(`p\n${1}`) ') : ''}${pick('private ', 'readonly ', '')}p${index}${annotation()}`,
    );
    const constructor = `constructor(${parameters.join(',')}) {\n${isDerived ? `log('before')${end()}super()${end()}` : ''}log(at(0))\n}\n`;
    members.splice(below(members.length + 1), 0, maybe(constructor));
    const head = `${decorators()}${below(5) === 0 ? '@replace ' : ''}${keywords}class ${name}${maybe('<T>')}${isDerived ? ' extends Parent' : ''}${maybe(' implements Shape')}`;
    return `${head} {${gap()}${members.join('')}${isDerived ? maybe('watched = 4;') : ''}\nreport(self: any) { log(${uses.join(', ')}); return { ...this }; }\n}`;
  }

  const showClass = (name) => `log(${name}, new (${name} as any)(5, 6).report(${name}), Object.keys(${name}));\n`;

  function statement(depth, canExport, canAwait) {
    const exported = canExport ? maybe('export ') : '';
    const name = fresh('N');
    const inner = (...rest) => some(3, () => statement(depth - 1, ...rest)).join('');
    const flat = [
      () => `log(${value()})${end()}`,
      () =>
        `${exported}${pick('const', 'let', 'var')} ${name}${annotation()} =${gap()}${value()}${end()}log(${name})${end()}`,
      () =>
        `${exported}let ${name} = 1, [${name}b = ${name}] = [] as any${end()}${name}++; ({ ${name}b } = { ${name}b: 7 }); log({ ${name} }, ${name}b);\n`,
      () =>
        `${exported}enum ${name} {${gap()}A,${gap()}B = ${pick('A + 4', 'Level.High', '1 << 3')},${gap()}C, D = ${pick("'d'", 'at(0)', '`${Flag.Name}!`')}${gap()}}\nlog(${name});\n`,
      () => `${classText(name, exported)}\n${showClass(name)}`,
      () =>
        isLegacy
          ? `type ${name} = ${type()}${end()}`
          : `const ${name} = ${classText(maybe('Inner'))};\n${showClass(name)}`,
      () => `using ${name} = resource('${name}')${end()}`,
      () =>
        canAwait
          ? `await using ${name} = ${pick('asyncResource', 'resource')}('${name}'), ${name}b = null${end()}`
          : `interface ${name} {\n}\n`,
    ];
    const nested = [
      () => `{${gap()}${inner(false, canAwait)}}\n`,
      () =>
        `${exported}function ${name}<T>(this: void)${annotation()} {\n${inner(false, false)}return at(0)\n}\n${name}();\n`,
      () => `for (using ${name} of [resource('${name}')]) {\n${inner(false, canAwait)}}\n`,
      () => `try {\n${inner(false, canAwait)}throw at(0)\n} catch (error: unknown) { log(error) }\n`,
      () =>
        canExport
          ? `${exported}namespace ${name}${maybe('.Deep')} {\nexport let first = 1\n${inner(true, false)}}\n${exported}namespace ${name} { export const second = 2 }\nlog(Object.keys(${name}));\n`
          : ';',
    ];
    return pick(...flat, ...(depth > 0 ? nested : []))();
  }

  const imports =
    "import { log, at, resource, asyncResource, legacy, standard, replace, make, counter, bump, Parent, Level, Flag, Shape, Text } from '../support.js';\n";
  const body = Array.from({ length: 6 }, () => statement(2, true, false)).join('');
  const text = `${imports}${body}\nexport async function finish() {\n${some(3, () => statement(1, false, true)).join('')}}\n`;
  return {
    options,
    source: text
      .split('\n')
      .map((line, index) => line.replaceAll('at(0', `at(${index + 1}`))
      .join('\n'),
  };
}
