import { rspack } from '@rspack/core';
import DevloaderPlugin from '@x/devloader/rspack';
import { build } from './webpack-like.mjs';

build(rspack, DevloaderPlugin);
