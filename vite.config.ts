import react from '@vitejs/plugin-react'
import { defineConfig } from 'vitest/config'
import { licenseNotices } from './scripts/license-notices.mjs'

const root = import.meta.dirname

/** Builds the inspector's window into dist/ui/, and configures the tests. */
export default defineConfig({
  root: `${root}/inspector/ui`,
  base: './',
  plugins: [react(), licenseNotices('licenses.md')],
  build: {
    outDir: `${root}/dist/ui`,
    emptyOutDir: true,
    // The page's Content-Security-Policy allows no data: URL.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    // It loads from the same machine.
    chunkSizeWarningLimit: 1500,
  },
  test: {
    root,
    include: ['test/**/*.test.{ts,tsx}'],
    exclude: ['**/fixtures/**', '**/node_modules/**', 'test/hosts/**'],
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
  },
})
