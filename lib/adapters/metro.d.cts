/** The parts of Metro's config that are read, so that these types need no Metro installed. */
export interface Config {
  projectRoot?: string;
  watchFolders?: readonly string[];
  resolver?: { resolveRequest?: ResolveRequest | null };
}

export type ResolveRequest = (context: any, specifier: string, platform: string | null) => any;

export interface Options {
  /** In place of `DEVLOADER_MODE`, and of `production` for a bundle that is not for development. */
  mode?: string;
}

/** `config` with the project's settings. A `resolveRequest` that it has is asked whatever they do not decide. */
export function withDevloader<T extends object>(config: T, options?: Options): T;
