import path from 'node:path';
import { describeBundler } from '../bundler-suite.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

for (const name of ['vite', 'rollup', 'rolldown', 'esbuild']) describeBundler(name, modules);
describeBundler('webpack', modules, { readsStubs: false });
describeBundler('rspack', modules, { packageName: '@rspack/core' });
