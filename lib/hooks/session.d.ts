import type { Loaded, Loader } from '../native.js';

/** What the hooks and the require patch of one thread share. */
export interface Session {
  loader: Loader;
  /** Whether no other hook can stand behind ours. */
  isAlone: boolean;
  onCompiled(loaded: Loaded): void;
  onLoad(): void;
}
