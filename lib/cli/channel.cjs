'use strict';

// The IPC channel of a command that was forked.

/** @returns {import('../native.js').Channel} */
function describeChannel() {
  /** @type {(owner: any, name: string) => any} */
  const hidden = (owner, name) =>
    owner[Object.getOwnPropertySymbols(owner).find((key) => key.description === name) ?? ''];
  // Node deletes the variable that named the serialization, and only the channel's own state still shows it.
  const isAdvanced = hidden(hidden(process, 'kChannelHandle') ?? {}, 'kMessageBuffer') !== undefined;
  const { fd = -1 } = /** @type {{ fd?: number }} */ (process.channel);
  return { descriptor: fd, serialization: isAdvanced ? 'advanced' : 'json' };
}

/**
 * Starts the program with a channel of its own, and carries messages and handles both ways. On Windows, Node ends its
 * children when it is killed.
 * @param {import('../native.js').Launch} launch
 */
function relay({ program, arguments: args, variables, input }) {
  const { serialization } = describeChannel();
  Object.assign(process.env, variables);
  const child = require('node:child_process').spawn(program, args, {
    stdio: [input === undefined ? 'inherit' : 'pipe', 'inherit', 'inherit', 'ipc'],
    serialization,
  });
  child.stdin?.on('error', () => {}).end(input);
  carry(process, child);
  carry(child, process);
  // The console sends these to the program too, which has to be given the time to act on them.
  process.on('SIGINT', () => {}).on('SIGBREAK', () => {});
  child.on('exit', (status) => (process.exitCode = status ?? 1));
}

/**
 * @param {NodeJS.EventEmitter} from
 * @param {{ connected: boolean, send?: Function, disconnect?: () => void }} to
 */
function carry(from, to) {
  let unsent = 0;
  let hasEnded = false;
  // To disconnect drops what has not been written yet.
  const endWhenSent = () => hasEnded && unsent === 0 && to.connected && to.disconnect?.();
  from.on('message', (message, handle) => {
    unsent++;
    to.send?.(message, handle, () => {
      unsent--;
      // Our copy of a server would go on taking connections.
      if (handle?.listening) handle.close();
      endWhenSent();
    });
  });
  from.on('disconnect', () => {
    hasEnded = true;
    endWhenSent();
  });
}

module.exports = { describeChannel, relay };
