import path from 'node:path';
import { describeJest } from '../jest-suite.mjs';

describeJest(path.join(import.meta.dirname, 'node_modules'));
