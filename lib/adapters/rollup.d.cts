interface Options {
  /** In place of `DEVLOADER_MODE`. These tools have no notion of production, so the default is `dev`. */
  mode?: string;
  /** Added to the project's, such as `['browser']`. Rolldown's `platform` and `conditionNames` count without it. */
  conditions?: string[];
}

/** As much of a `Plugin` as `plugins` asks for, so that these types need no bundler installed. */
interface Plugin {
  name: string;
  options: any;
  buildStart: any;
  resolveId: any;
  transform: any;
}

declare function devloader(options?: Options): Plugin;

export = devloader;
