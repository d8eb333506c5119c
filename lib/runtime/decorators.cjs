'use strict';

// Standard decorators, with the behaviour of `tsc`'s output.
//
// A class is told of its members from computed keys, which run in written order and where they stand. Each such key
// belongs to a method that only holds the place, or that is a private method in disguise. `apply` takes them off again.

// oxlint-disable no-shadow, no-redeclare
const { Object, Reflect, Symbol, TypeError } = globalThis;

/** @typedef {'method' | 'getter' | 'setter' | 'field' | 'accessor'} Kind */
/** @typedef {{ has: Function, get?: Function, set?: Function }} Access */

/**
 * @typedef {object} Member
 * @property {Function[]} decorators
 * @property {Kind} kind
 * @property {boolean} isStatic
 * @property {PropertyKey} name
 * @property {Access | undefined} access Given for a private member.
 * @property {symbol} holder
 * @property {any} descriptor
 * @property {Function[]} initializers
 * @property {Function[]} extras
 */

const SLOTS = { method: 'value', getter: 'get', setter: 'set', field: 'value', accessor: 'value' };

/** @param {unknown} value */
function functionOrNothing(value) {
  if (value !== undefined && typeof value !== 'function') throw new TypeError('Function expected');
  return /** @type {Function | undefined} */ (value);
}

/**
 * @param {Function | undefined} target
 * @param {string} value
 */
function rename(target, value) {
  if (target) Object.defineProperty(target, 'name', { configurable: true, value });
}

/** @param {Member} member */
function accessTo({ kind, name, access: hidden }) {
  const { has, get, set } = hidden ?? {
    has: (/** @type {any} */ object) => name in object,
    get: (/** @type {any} */ object) => object[name],
    set: (/** @type {any} */ object, /** @type {unknown} */ value) => void (object[name] = value),
  };
  if (kind === 'setter') return { has, set };
  return kind === 'getter' || kind === 'method' ? { has, get } : { has, get, set };
}

/**
 * Calls decorators from the last to the first.
 * @param {Function[]} decorators
 * @param {Function[]} extras Where their initializers go.
 * @param {(decorator: Function, addInitializer: Function) => void} call
 */
function callEach(decorators, extras, call) {
  let isDone = false;
  for (let index = decorators.length; index-- > 0;) {
    call(decorators[index], (/** @type {unknown} */ initializer) => {
      if (isDone) throw new TypeError('Cannot add initializers after decoration has completed');
      extras.push(/** @type {Function} */ (functionOrNothing(initializer || null)));
    });
  }
  isDone = true;
}

/**
 * @param {Member} member
 * @param {object | undefined} metadata
 */
function decorate(member, metadata) {
  const { kind, name, descriptor, initializers } = member;
  callEach(member.decorators, member.extras, (decorator, addInitializer) => {
    const access = accessTo(member);
    const context = {
      kind,
      name,
      static: member.isStatic,
      private: Boolean(member.access),
      access,
      metadata,
      addInitializer,
    };
    const value = kind === 'accessor' ? { get: descriptor.get, set: descriptor.set } : descriptor[SLOTS[kind]];
    const result = decorator(value, context);
    if (result === undefined) return;
    if (kind === 'field') {
      initializers.unshift(/** @type {Function} */ (functionOrNothing(result)));
    } else if (kind === 'accessor') {
      if (result === null || typeof result !== 'object') throw new TypeError('Object expected');
      descriptor.get = functionOrNothing(result.get) ?? descriptor.get;
      descriptor.set = functionOrNothing(result.set) ?? descriptor.set;
      const initializer = functionOrNothing(result.init);
      if (initializer) initializers.unshift(initializer);
    } else {
      descriptor[SLOTS[kind]] = functionOrNothing(result);
    }
  });
}

/** @param {Member} member */
const isDisguised = ({ access, kind }) => Boolean(access) && kind !== 'field';

/** @param {Member} member Methods come before fields, and among each the static ones first. */
const turnOf = ({ kind, isStatic }) => (kind === 'field' ? 2 : 0) + (isStatic ? 0 : 1);

/** One evaluation of a class. */
class Decoration {
  /** @type {Member[]} */
  members = [];
  /** @type {symbol[]} */
  holders = [];
  /** @type {Record<'instance' | 'static' | 'class', Function[]>} */
  extras = { instance: [], static: [], class: [] };
  /** @type {any} The class as it was written. */
  original;
  /** @type {any} The class as its decorators left it. */
  self;

  /** @param {Function[]} decorators Of the class itself. */
  constructor(decorators) {
    this.decorators = decorators;
  }

  /** A key for a static method that only holds a place. */
  hold() {
    const holder = Symbol();
    this.holders.push(holder);
    return holder;
  }

  /**
   * @param {Function[]} decorators
   * @param {Kind} kind
   * @param {boolean} isStatic
   * @param {PropertyKey} name
   * @param {Access} [access]
   */
  member(decorators, kind, isStatic, name, access) {
    const extras = kind === 'field' || kind === 'accessor' ? [] : this.extras[isStatic ? 'static' : 'instance'];
    /** @type {Member} */
    const member = {
      decorators,
      kind,
      isStatic,
      name,
      access,
      holder: Symbol.iterator,
      descriptor: {},
      initializers: [],
      extras,
    };
    this.members.push(member);
    return (member.holder = isDisguised(member) ? Symbol() : this.hold());
  }

  /**
   * Takes off the methods that hold places. They are called first, so that coverage does not report them.
   * @param {any} original
   */
  tidy(original) {
    this.self = this.original = original;
    for (const holder of this.holders.toReversed()) {
      original[holder]();
      delete original[holder];
    }
  }

  /** @param {any} original */
  apply(original) {
    this.tidy(original);
    const homeOf = (/** @type {Member} */ member) => (member.isStatic ? original : original.prototype);
    for (const member of this.members.filter(isDisguised)) {
      const { value, get, set } = (member.descriptor =
        Object.getOwnPropertyDescriptor(homeOf(member), member.holder) ?? {});
      delete homeOf(member)[member.holder];
      rename(value, String(member.name));
      rename(get, `get ${String(member.name)}`);
      rename(set, `set ${String(member.name)}`);
    }
    const key = /** @type {any} */ (Symbol).metadata;
    const metadata = key ? Object.create(Object.getPrototypeOf(original)[key] ?? null) : undefined;
    for (const member of this.members.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      const isProperty = !member.access && member.kind !== 'field';
      if (isProperty) member.descriptor = Object.getOwnPropertyDescriptor(homeOf(member), member.name);
      decorate(member, metadata);
      if (isProperty) Object.defineProperty(homeOf(member), member.name, member.descriptor);
    }
    const name = this.decorators.length > 0 ? original.name : undefined;
    let value = original;
    callEach(this.decorators, this.extras.class, (decorator, addInitializer) => {
      value = functionOrNothing(decorator(value, { kind: 'class', name, metadata, addInitializer })) ?? value;
    });
    if (metadata)
      Object.defineProperty(value, key, { enumerable: true, configurable: true, writable: true, value: metadata });
    return (this.self = value);
  }

  /**
   * @param {object} receiver
   * @param {number} index
   * @param {unknown} [value]
   */
  initialize(receiver, index, value) {
    return this.members[index].initializers.reduce(
      (current, initializer) => initializer.call(receiver, current),
      value,
    );
  }

  /**
   * Runs what was given to `addInitializer`.
   * @param {object} receiver
   * @param {number | 'instance' | 'static' | 'class'} which A field, or the methods of one side, or the class.
   */
  finish(receiver, which) {
    for (const extra of typeof which === 'number' ? this.members[which].extras : this.extras[which])
      extra.call(receiver);
  }

  /**
   * Static private members stay on the class as it was written, but belong to the one that replaced it.
   * @param {unknown} object
   */
  own(object) {
    if (object === this.self) return this.original;
    return object === this.original ? {} : object;
  }

  /**
   * Runs a static initializer with the `this` and `super` that it expects.
   * @param {{ run(): unknown }} home
   */
  run(home) {
    return Object.setPrototypeOf(home, Object.getPrototypeOf(this.original)).run.call(this.self);
  }
}

module.exports = {
  /** @param {Function[]} decorators */
  decoration: (decorators = []) => new Decoration(decorators),

  /** @param {any} value */
  key: (value) => Reflect.ownKeys({ [value]: 0 })[0],

  /** @type {PropertyKey} Carries a computed key to the class that is named after it. */
  lastKey: '',

  /**
   * `@object.name` is called on its object.
   * @param {any} object
   * @param {PropertyKey} name
   */
  bound: (object, name) => object[name].bind(object),

  /**
   * @param {object} object
   * @param {(object: object) => Function} read
   */
  boundPrivate: (object, read) => read(object).bind(object),

  /**
   * @param {object} object
   * @param {PropertyKey} key
   * @param {unknown} value
   */
  define(object, key, value) {
    Object.defineProperty(object, key, { enumerable: true, configurable: true, writable: true, value });
  },
};
