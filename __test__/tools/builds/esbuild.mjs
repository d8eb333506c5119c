import devloader from '@x/devloader/esbuild';
import { build, context } from 'esbuild';
import { adapterOptions, alias, entry, external, hasAdapter, watch } from './options.mjs';

const options = {
  entryPoints: [entry],
  bundle: true,
  format: 'esm',
  jsx: 'automatic',
  outfile: 'dist/main.mjs',
  external,
  alias,
  plugins: hasAdapter ? [devloader(adapterOptions)] : [],
};

if (watch) await (await context(options)).watch();
else await build(options);
