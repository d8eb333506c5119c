/**
 * Makes a program show what it does. Its text is evaluated inside the program's context, so it names nothing outside.
 *
 * Every global that does not exist is a stand-in that accepts anything and notes it. What a file declares is
 * described, and then called, constructed and described again.
 */
export function observe() {
  const { Object, Proxy, Reflect, String, Symbol, WeakMap, WeakSet } = globalThis;
  const MAX_NOTES = 3000;
  /** @type {string[]} */
  const log = [];
  /** @type {WeakMap<object, string>} */
  const labels = new WeakMap();
  const exercised = new WeakSet();
  const isObject = (/** @type {unknown} */ value) => Object(value) === value;

  /** @param {string} text */
  function note(text) {
    if (log.length > MAX_NOTES) throw new RangeError('That is enough.');
    log.push(text.slice(0, 2000));
  }

  /** @type {(value: any, depth?: number) => string} */
  function describe(value, depth = 3) {
    if (!isObject(value)) return typeof value === 'string' ? `"${value}"` : Object.is(value, -0) ? '-0' : String(value);
    if (labels.has(value)) return /** @type {string} */ (labels.get(value));
    if (value instanceof Error) return `[${value.name}]`;
    const head =
      typeof value === 'function'
        ? `function ${describe(Object.getOwnPropertyDescriptor(value, 'name')?.value, 0)}/${Object.getOwnPropertyDescriptor(value, 'length')?.value}`
        : '';
    if (depth === 0) return `${head}{…}`;
    const isBare = head && Reflect.ownKeys(Object(value.prototype)).length < 2;
    const unseen = head ? ['name', 'length', 'arguments', 'caller', isBare && 'prototype'] : [];
    const keys = Reflect.ownKeys(value).filter((key) => !unseen.includes(String(key)));
    const parts = keys.slice(0, 60).map((key) => {
      try {
        const property = /** @type {PropertyDescriptor} */ (Object.getOwnPropertyDescriptor(value, key));
        return `${String(key)}${property.enumerable ? '' : ' hidden'}: ${'value' in property ? describe(property.value, key === 'constructor' ? 0 : depth - 1) : 'accessor'}`;
      } catch {
        return `${String(key)}: unset`;
      }
    });
    return `${head}{${parts.join(', ')}}`;
  }

  /** @type {(label: string) => any} */
  function standIn(label) {
    /** @type {Map<PropertyKey, unknown>} */
    const members = new Map();
    const called = (/** @type {unknown[]} */ args) =>
      note(`${label}(${args.map((argument) => describe(argument, 2)).join(', ')})`);
    // What a result returns is nothing, so that it can serve as a decorator.
    const result = (/** @type {unknown[]} */ args) =>
      label.endsWith('()') || (args.length > 1 && isObject(args[1]) && !labels.has(Object(args[1])))
        ? undefined
        : standIn(`${label}()`);
    /** @type {any} */
    const proxy = new Proxy(function () {}, {
      get(target, key) {
        if (key === Symbol.toPrimitive) return () => label;
        if (key === Symbol.iterator) return () => [standIn(`${label}[0]`)].values();
        if (key === 'prototype') return target.prototype;
        if (key === 'then' || key === '__esModule' || key === /** @type {any} */ (Symbol).metadata) return undefined;
        if (key === 'bind' || key === 'call') return Function.prototype[key];
        if (!members.has(key)) members.set(key, standIn(`${label}.${String(key)}`));
        return members.get(key);
      },
      set: (_, key, value, receiver) => (
        note(`${label}.${String(key)} = ${describe(value, 2)}`),
        receiver === proxy ? !!members.set(key, value) : true
      ),
      apply: (_, __, args) => (called(args), result(args)),
      construct: (_, args, target) => (
        called(args),
        target === proxy ? standIn(`new ${label}`) : Object.create(target.prototype)
      ),
    });
    labels.set(proxy, label);
    return proxy;
  }

  /** @type {(label: string, error: any) => void} */
  const failed = (label, error) =>
    void log.push(
      `${label} threw ${isObject(error) && !labels.has(error) ? (error.code ?? error.constructor?.name) : describe(error)}`,
    );

  /** @type {(label: string, step: () => unknown, depth: number) => void} */
  function attempt(label, step, depth) {
    try {
      examine(label, step(), depth);
    } catch (error) {
      failed(label, error);
    }
  }

  /** @type {(label: string, value: any, depth?: number) => void} */
  function examine(label, value, depth = 4) {
    // Whether an export is a getter is up to the compiler.
    note(
      `${label}: ${label.startsWith('exports of') && typeof value === 'object' && !labels.has(value) ? Object.keys(value ?? {}).sort() : describe(value)}`,
    );
    if (
      depth === 0 ||
      !isObject(value) ||
      labels.has(value) ||
      exercised.has(value) ||
      value === globalThis ||
      value instanceof Error
    )
      return;
    exercised.add(value);
    const args = () => [1, 2, 3].map((index) => standIn(`argument${index}`));
    const isNative = (/** @type {Function} */ candidate) =>
      Function.prototype.toString.call(candidate).endsWith('[native code] }');
    if (typeof value === 'function') {
      if (isNative(value)) return;
      const isClass = Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
      attempt(`${label}()`, () => (isClass ? new value(...args()) : value(...args())), depth - 1);
    } else if (typeof value.next === 'function' && Symbol.iterator in value) {
      attempt(`${label}.next()`, () => [value.next(1), value.next(2)], 0);
    }
    const parent = typeof value === 'function' ? null : Object.getPrototypeOf(value);
    const inherited = parent && !isNative(parent.constructor ?? Object) ? Object.getOwnPropertyNames(parent) : [];
    for (const key of [
      ...Object.keys(value).sort(),
      ...(typeof value === 'function' ? Object.getOwnPropertyNames(value) : inherited),
    ].slice(0, 60)) {
      if (['addInitializer', 'constructor', 'prototype', 'name', 'length', 'arguments', 'caller'].includes(key))
        continue;
      attempt(
        `${label}.${key}`,
        () =>
          typeof value[key] === 'function' && !value[key].prototype && !isNative(value[key])
            ? value[key](...args())
            : value[key],
        depth - 1,
      );
    }
  }

  for (const name of ['dispose', 'asyncDispose', 'metadata']) /** @type {any} */ (Symbol)[name] ??= Symbol(name);
  Math.random = Date.now = () => 0.5;
  Object.assign(Reflect, {
    metadata: (/** @type {string} */ key, /** @type {unknown} */ value) => () =>
      note(`${key} ${describe(value, Array.isArray(value) ? 1 : 0)}`),
  });
  Object.assign(globalThis, {
    console: standIn('console'),
    __examine: (/** @type {Record<string, () => unknown>} */ declared) =>
      Object.keys(declared).forEach((name) => attempt(name, declared[name], 4)),
  });
  const strangers = new Map();
  const stranger = (/** @type {string} */ name) => strangers.get(name) ?? strangers.set(name, standIn(name)).get(name);
  const isMissing = (/** @type {PropertyKey} */ key) =>
    typeof key === 'string' && !(key in Object.prototype) && !/^(__|SuppressedError$)|_\$/.test(key);
  Object.setPrototypeOf(
    globalThis,
    new Proxy(
      {},
      {
        has: (target, key) => isMissing(key) || key in target,
        get: (target, key) => (isMissing(key) ? stranger(String(key)) : Reflect.get(target, key)),
      },
    ),
  );

  /** @param {string} specifier */
  function module(specifier) {
    if (!strangers.has(`"${specifier}"`)) note(`loaded ${specifier}`);
    const members = stranger(`"${specifier}"`);
    return new Proxy(members, { get: (_, key) => key === '__esModule' || members[key] });
  }
  return { log, examine, failed, module };
}
