declare namespace DevloaderPlugin {
  interface Options {
    /** In place of `DEVLOADER_MODE`, and of `production` where that is webpack's mode. */
    mode?: string;
  }
  export { DevloaderPlugin, Options };
}

declare class DevloaderPlugin {
  constructor(options?: DevloaderPlugin.Options);
  apply(compiler: unknown): void;
}

export = DevloaderPlugin;
