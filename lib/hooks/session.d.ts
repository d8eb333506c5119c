import type { Loaded, Loader } from '../native.js';

/** What the hooks and the require patch of one thread share. */
export interface Session {
  loader: Loader;
  /** Whether we came first, so that no other tool stands between us and Node. */
  isFirst: boolean;
  /** Whether, besides, none has registered a hook since. */
  isAlone: boolean;
  /** Whether imports are served on Node's hooks thread, and so not by this session. */
  isThreaded: boolean;
  onCompiled(loaded: Loaded): void;
  onLoad(): void;
}
