import path from 'node:path';
import { describeBundler } from '../bundler-suite.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

for (const name of ['vite', 'rollup', 'rolldown', 'esbuild']) describeBundler(name, modules);
describeBundler('webpack', modules, {
  skips: { guard: 'it fails on the quoted export names of a stub before it reports the guard' },
});
describeBundler('rspack', modules, {
  packageName: '@rspack/core',
  skips: { watch: "it keeps a module's generated code when only the target of an import changes" },
});
