import path from 'node:path';
import { describeBundler } from '../bundler-suite.mjs';
import { MODULES } from '../support.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

describeBundler('vite', modules);
describeBundler('rollup', modules);
describeBundler('rolldown', modules);
describeBundler('esbuild', modules);
describeBundler('webpack', MODULES, { cache: { type: 'filesystem' } });
describeBundler('rspack', modules, { packageName: '@rspack/core', cache: { type: 'persistent' } });
