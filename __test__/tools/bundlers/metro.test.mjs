import path from 'node:path';
import { testMetro } from '../metro-suite.mjs';

testMetro(path.join(import.meta.dirname, 'node_modules'));
