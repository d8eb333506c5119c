export interface Options {
  /** In place of `DEVLOADER_MODE`, and of `production` for `next build`. */
  mode?: string;
}

/** `config` with the project's settings, for Turbopack and for webpack. It may be a function or a promise. */
export function withDevloader<Arguments extends unknown[], Config>(
  config: (...args: Arguments) => Config,
  options?: Options,
): (...args: Arguments) => Promise<Awaited<Config>>;
export function withDevloader<Config extends object = {}>(config?: Config, options?: Options): Config;
