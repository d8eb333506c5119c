interface Options {
  /** In place of `DEVLOADER_MODE`. esbuild has no notion of production, so the default is `dev`. */
  mode?: string;
}

/** As much of esbuild's `Plugin` as `plugins` asks for, so that these types need no esbuild installed. */
interface Plugin {
  name: string;
  setup(build: any): void;
}

declare function devloader(options?: Options): Plugin;

export = devloader;
