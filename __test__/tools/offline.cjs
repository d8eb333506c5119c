'use strict';

// A preload. Next's dev server asks the registry for its latest release, and has no switch for that.

const { fetch } = globalThis;

globalThis.fetch = (input, options) => {
  const { protocol, hostname } = new URL(input.url ?? input);
  const isLocal = !protocol.startsWith('http') || ['127.0.0.1', 'localhost'].includes(hostname);
  return isLocal ? fetch(input, options) : Promise.reject(new TypeError(`The tests do not reach ${hostname}.`));
};
