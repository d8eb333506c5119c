import devloader from '@x/devloader/vite';
import { build } from 'vite';
import { alias, entry, external, hasAdapter, isProduction, watch } from './options.mjs';

await build({
  configFile: false,
  logLevel: 'warn',
  mode: isProduction ? 'production' : 'development',
  plugins: hasAdapter ? [devloader()] : [],
  resolve: { alias },
  build: {
    lib: { entry, formats: ['es'], fileName: () => 'main.mjs' },
    rollupOptions: { external },
    watch: watch ? {} : null,
  },
});
