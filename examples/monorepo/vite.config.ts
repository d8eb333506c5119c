import devloader from '@x/devloader/vite';
import { defineConfig } from 'vite';

// Vitest reads this file too.
export default defineConfig({
  plugins: [devloader()],
  build: { lib: { entry: 'apps/shop/src/main.ts', formats: ['es'], fileName: 'shop' } },
});
