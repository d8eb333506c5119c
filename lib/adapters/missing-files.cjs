'use strict';

// Rolldown's watcher takes no file that is missing. It takes a folder, but with all below it, and so rebuilds for ever
// if the output lies there. This looks for missing files by itself, and rewrites a file that Rolldown can watch.

const { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');

const POLL_EVERY_MS = 250;

class MissingFiles {
  /** Changes when one of them appears. */
  signal = join(mkdtempSync(join(realpathSync(tmpdir()), 'devloader-watch-')), 'appeared');
  /** @type {Set<string>} */
  #files = new Set();
  #timer = setInterval(() => this.#look(), POLL_EVERY_MS).unref();

  constructor() {
    writeFileSync(this.signal, '');
    process.once('exit', this.close);
  }

  /** @param {string} file */
  add(file) {
    this.#files.add(file);
  }

  close = () => {
    clearInterval(this.#timer);
    process.off('exit', this.close);
    rmSync(dirname(this.signal), { recursive: true, force: true });
  };

  #look() {
    const appeared = [...this.#files].filter((file) => existsSync(file) && this.#files.delete(file));
    if (appeared.length > 0) writeFileSync(this.signal, appeared.join('\n'));
  }
}

module.exports = { MissingFiles };
