import devloader from '@x/devloader/rollup';
import * as rollup from 'rollup';
import { adapterOptions, alias, entry, external, hasAdapter, watch } from './options.mjs';

const aliases = {
  name: 'aliases',
  resolveId(id, importer) {
    return id in alias ? this.resolve(alias[id], importer, { skipSelf: true }) : null;
  },
};
const input = {
  input: entry,
  external: [...external, /^react\//],
  plugins: [aliases, hasAdapter && devloader({ ...adapterOptions, conditions: ['browser'] })],
  onwarn: ({ message }) => console.error(message),
};
const output = { file: 'dist/main.mjs' };

if (watch) rollup.watch({ ...input, output }).on('event', ({ error }) => error && console.error(error.message));
else await (await rollup.rollup(input)).write(output);
