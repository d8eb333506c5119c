import DevloaderPlugin from '@x/devloader/webpack';
import webpack from 'webpack';
import { build } from './webpack-like.mjs';

build(webpack, DevloaderPlugin);
