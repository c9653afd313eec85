import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { defineConfig, type BuildEnvironmentOptions } from 'vite';
import { clockMethodPages, manual } from './manual.ts';

const at = (path: string) => resolve(import.meta.dirname, path);

const builds: Record<string, BuildEnvironmentOptions> = {
  // The site, and `voltree.js` for other sites' script tags. Flat, so every chunk knows the root.
  production: {
    outDir: '../dist',
    emptyOutDir: true,
    assetsDir: '',
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    license: { fileName: 'licenses.md' },
    rolldownOptions: {
      input: { page: at('index.html'), voltree: at('src/voltree.ts') },
      preserveEntrySignatures: 'allow-extension',
      output: {
        entryFileNames: ({ name }) => (name === 'voltree' ? 'voltree.js' : '[name]-[hash].js'),
      },
    },
  },
  // Everything in one script, for the download that runs from disk.
  single: {
    outDir: '../dist',
    emptyOutDir: false,
    lib: { entry: at('src/page.ts'), formats: ['es'], fileName: () => 'standalone.js' },
    rolldownOptions: { output: { codeSplitting: false, minify: true } },
  },
  // The npm package's headless API and its `bin`.
  node: {
    outDir: '../pkg',
    emptyOutDir: true,
    lib: { entry: { headless: at('src/headless.ts'), serve: at('src/serve.ts') }, formats: ['es'] },
    rolldownOptions: { external: isBuiltin },
  },
};

export default defineConfig(({ mode }) => ({
  base: './',
  publicDir: false,
  plugins: mode === 'production' ? [manual()] : [],
  define: { CLOCK_METHOD_PAGES: JSON.stringify(clockMethodPages()) },
  build: { target: 'es2022', chunkSizeWarningLimit: 20_000, ...builds[mode] },
}));
