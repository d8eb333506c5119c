import path from 'node:path';
import { describeNext } from '../next-suite.mjs';

const modules = path.join(import.meta.dirname, 'node_modules');

describeNext(modules, 'Turbopack', []);
describeNext(modules, 'webpack', ['--webpack']);
