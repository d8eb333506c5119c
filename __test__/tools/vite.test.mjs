import { MODULES } from './support.mjs';
import { describeVite } from './vite-suite.mjs';

describeVite(MODULES);
