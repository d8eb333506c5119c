import path from 'node:path';
import { describeNext } from '../next-suite.mjs';

describeNext(path.join(import.meta.dirname, 'node_modules'), 'webpack', []);
