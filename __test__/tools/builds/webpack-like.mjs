import { alias, cache, entry, external, hasAdapter, isProduction, watch } from './options.mjs';

export function build(createCompiler, DevloaderPlugin) {
  const compiler = createCompiler({
    entry,
    mode: isProduction ? 'production' : 'development',
    devtool: false,
    cache,
    target: ['web', 'es2022'],
    experiments: { outputModule: true },
    output: { filename: 'main.mjs', module: true },
    optimization: { minimize: false },
    externals: external,
    externalsType: 'module',
    resolve: { alias },
    plugins: hasAdapter ? [new DevloaderPlugin()] : [],
  });

  function report(error, stats) {
    if (error) throw error;
    if (stats.hasErrors() || stats.hasWarnings()) console.error(stats.toString('errors-warnings'));
    process.exitCode = stats.hasErrors() ? 1 : 0;
  }

  if (watch) compiler.watch({}, report);
  else compiler.run((error, stats) => compiler.close(() => report(error, stats)));
}
