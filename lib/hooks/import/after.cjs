'use strict';

/**
 * The next hook answers at once or with a promise. This runs `step` and hands on its outcome in either case.
 * @template T
 * @param {() => T} step
 * @param {(value: T) => T} onValue
 * @param {(error: any) => T} [onError]
 * @returns {T}
 */
function after(step, onValue, onError) {
  /** @type {any} */
  let value;
  if (onError) {
    try {
      value = step();
    } catch (error) {
      return onError(error);
    }
  } else {
    // An error that is caught and thrown again is printed under our line instead of Node's.
    value = step();
  }
  return typeof value?.then === 'function' ? value.then(onValue, onError) : onValue(value);
}

module.exports = { after };
