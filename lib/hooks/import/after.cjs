'use strict';

/** @type {(error: unknown) => never} */
const rethrow = (error) => {
  throw error;
};

/**
 * The next hook answers at once or with a promise. This runs `step` and hands on its outcome in either case.
 * @template T
 * @param {() => T} step
 * @param {(value: T) => T} onValue
 * @param {(error: any) => T} [onError]
 * @returns {T}
 */
function after(step, onValue, onError = rethrow) {
  /** @type {any} */
  let value;
  try {
    value = step();
  } catch (error) {
    return onError(error);
  }
  return typeof value?.then === 'function' ? value.then(onValue, onError) : onValue(value);
}

module.exports = { after };
