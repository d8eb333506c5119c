export * from './lib/api.cjs';

/**
 * Makes child processes and worker threads that start from now on load devloader too. They do not inherit a loader
 * that a config file registered.
 */
export function passOn(): void;
