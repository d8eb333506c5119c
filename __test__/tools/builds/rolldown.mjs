import devloader from '@x/devloader/rollup';
import * as rolldown from 'rolldown';
import { adapterOptions, alias, entry, external, hasAdapter, watch } from './options.mjs';

const input = {
  input: entry,
  external,
  resolve: { alias },
  plugins: hasAdapter ? [devloader(adapterOptions)] : [],
  onwarn: ({ message }) => console.error(message),
};
const output = { file: 'dist/main.mjs' };

if (watch) rolldown.watch({ ...input, output }).on('event', ({ error }) => error && console.error(error.message));
else await (await rolldown.rolldown(input)).write(output);
