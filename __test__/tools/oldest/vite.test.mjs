import path from 'node:path';
import { describeVite } from '../vite-suite.mjs';

describeVite(path.join(import.meta.dirname, 'node_modules'));
