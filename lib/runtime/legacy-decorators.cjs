'use strict';

// `experimentalDecorators` and `emitDecoratorMetadata`.

// oxlint-disable no-shadow, no-redeclare
const { Object } = globalThis;

/** @typedef {((...args: any[]) => any) | undefined} Decorator */

/** reflect-metadata adds to it, at any time. */
const reflection = () => /** @type {any} */ (globalThis.Reflect);

module.exports = {
  /**
   * @param {Decorator[]} decorators
   * @param {Function} target
   */
  decorateClass(decorators, target) {
    if (typeof reflection().decorate === 'function')
      return reflection().decorate(decorators, target, undefined, undefined);
    let result = target;
    for (let index = decorators.length; index-- > 0;) {
      const decorator = decorators[index];
      if (decorator) result = decorator(result) || result;
    }
    return result;
  },

  /**
   * @param {Decorator[]} decorators
   * @param {object} target
   * @param {PropertyKey} key
   * @param {boolean} isField
   */
  decorateMember(decorators, target, key, isField) {
    let descriptor = isField ? undefined : Object.getOwnPropertyDescriptor(target, key);
    if (typeof reflection().decorate === 'function') {
      descriptor = reflection().decorate(decorators, target, key, descriptor);
    } else {
      for (let index = decorators.length; index-- > 0;) {
        const decorator = decorators[index];
        if (decorator) descriptor = decorator(target, key, descriptor) || descriptor;
      }
    }
    if (descriptor) Object.defineProperty(target, key, descriptor);
  },

  /**
   * @param {number} index
   * @param {Function} decorator
   * @returns {Decorator}
   */
  parameter: (index, decorator) => (target, key) => void decorator(target, key, index),

  /**
   * @param {string} key
   * @param {unknown} value
   * @returns {Decorator}
   */
  metadata: (key, value) =>
    typeof reflection().metadata === 'function' ? reflection().metadata(key, value) : undefined,

  /**
   * For a type that may or may not be a class.
   * @param {unknown} otherwise
   * @param {any} start
   * @param {string[]} path
   */
  classOr(otherwise, start, ...path) {
    const found = path.reduce((owner, name) => owner?.[name], start);
    return typeof found === 'function' && found.prototype ? found : otherwise;
  },
};
