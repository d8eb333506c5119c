'use strict';

// `using` and `await using`, where Node lacks them.

// oxlint-disable no-shadow, no-redeclare
const { Error, Object, Promise, Symbol, TypeError } = globalThis;

/** @typedef {{ value?: object, dispose?: Function, isAsync: boolean }} Resource */

/**
 * @param {unknown} error
 * @param {unknown} suppressed
 */
function suppress(error, suppressed) {
  const message = 'An error was suppressed during disposal.';
  const { SuppressedError } = /** @type {any} */ (globalThis);
  if (typeof SuppressedError === 'function') return new SuppressedError(error, suppressed, message);
  return Object.assign(new Error(message), { name: 'SuppressedError', error, suppressed });
}

/**
 * `await using` does not wait for what a synchronous method returns.
 * @param {Function} dispose
 */
function withoutResult(dispose) {
  /** @this {object} */
  return function disposeSynchronously() {
    try {
      dispose.call(this);
      return undefined;
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** The resources of one run of a block. */
class Scope {
  /** @type {Resource[]} */
  #resources = [];
  /** @type {{ error: unknown } | undefined} */
  #failure;
  #owesAwait = false;
  #hasAwaited = false;

  /**
   * @param {any} value
   * @param {boolean} isAsync
   */
  use(value, isAsync) {
    if (value === null || value === undefined) {
      if (isAsync) this.#resources.push({ isAsync });
      return;
    }
    if (Object(value) !== value) throw new TypeError('Object expected.');
    const asynchronous = isAsync ? value[Symbol.asyncDispose] : undefined;
    const dispose = asynchronous === undefined ? value[Symbol.dispose] : asynchronous;
    if (typeof dispose !== 'function') throw new TypeError('Object not disposable.');
    this.#resources.push({ value, dispose: isAsync && !asynchronous ? withoutResult(dispose) : dispose, isAsync });
  }

  /** @param {unknown} error */
  fail(error) {
    this.#failure = { error: this.#failure ? suppress(error, this.#failure.error) : error };
    return this;
  }

  /**
   * Disposes of everything, and throws what went wrong in the block or here.
   * @returns {Promise<void> | undefined} Nothing where there is no need to wait.
   */
  close() {
    for (let resource; (resource = this.#resources.at(-1));) {
      // `await using x = null` still waits once, before anything that is disposed of after it.
      if (!resource.isAsync && this.#owesAwait && !this.#hasAwaited) {
        this.#owesAwait = false;
        return Promise.resolve().then(() => this.close());
      }
      this.#resources.pop();
      this.#owesAwait ||= !resource.dispose;
      try {
        const result = resource.dispose?.call(resource.value);
        if (!resource.isAsync || !resource.dispose) continue;
        this.#hasAwaited = true;
        return Promise.resolve(result).then(
          () => this.close(),
          (error) => this.fail(error).close(),
        );
      } catch (error) {
        this.fail(error);
      }
    }
    if (this.#owesAwait && !this.#hasAwaited)
      return this.#failure ? Promise.reject(this.#failure.error) : Promise.resolve();
    if (this.#failure) throw this.#failure.error;
    return undefined;
  }
}

module.exports = { scope: () => new Scope() };
