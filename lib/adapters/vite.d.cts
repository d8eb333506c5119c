interface Options {
  /** In place of `DEVLOADER_MODE`, and of `production` for `vite build`. */
  mode?: string;
}

/** As much of Vite's `Plugin` as `plugins` asks for, so that these types need no Vite installed. */
interface Plugin {
  name: string;
  enforce: 'pre';
  config: any;
  configResolved: any;
  configureServer: any;
  buildStart: any;
  resolveId: any;
  transform: any;
}

declare function devloader(options?: Options): Plugin;

export = devloader;
