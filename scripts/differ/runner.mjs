// Runs compiled cases on a thread that can be ended, since some never finish.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** @typedef {{ format: 'module' | 'commonjs', code: Record<string, string>, others: Record<string, string> }} Program */

const PATIENCE_MS = 20_000;

export class Runner {
  /** @type {Worker | undefined} */
  #worker;
  #prelude;
  #runs = 0;

  /** @param {string} prelude Runs before each program. */
  constructor(prelude) {
    this.#prelude = prelude;
  }

  /**
   * @param {Program} program
   * @returns {Promise<string[]>} All that it was seen to do.
   */
  async run(program) {
    // Contexts that held modules are never freed.
    if (++this.#runs % 500 === 0) await this.stop();
    this.#worker ??= new Worker(new URL('sandbox.mjs', import.meta.url), {
      workerData: this.#prelude,
      execArgv: ['--experimental-vm-modules', '--no-warnings'],
    });
    // oxlint-disable-next-line unicorn/require-post-message-target-origin
    this.#worker.postMessage(program);
    try {
      return (await once(this.#worker, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) }))[0];
    } catch {
      await this.stop();
      return ['never finished'];
    }
  }

  async stop() {
    await this.#worker?.terminate();
    this.#worker = undefined;
  }
}
