declare namespace DevloaderPlugin {
  interface Options {
    /** In place of `DEVLOADER_MODE`, and of `production` where that is Rspack's mode. */
    mode?: string;
  }
  export { DevloaderPlugin, Options };
}

/** For the `plugins` of Rspack, and for those of Rsbuild. */
declare class DevloaderPlugin {
  constructor(options?: DevloaderPlugin.Options);
  name: string;
  apply(compiler: any): boolean;
  setup(api: any): void;
}

export = DevloaderPlugin;
