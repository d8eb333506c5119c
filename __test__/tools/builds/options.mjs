// Each program in this folder is copied into a test's project, and bundles its `src/main.ts` into `dist/main.mjs` for
// the browser. It prints warnings and errors on stderr.

export const {
  isProduction = false,
  hasAdapter = true,
  watch = false,
  cache,
  entry = './src/main.ts',
  external = [],
  alias = {},
} = JSON.parse(process.argv[2]);

/** For the tools that have no notion of production. */
export const adapterOptions = isProduction ? { mode: 'production' } : {};
