import { defineConfig } from 'vitest/config'

export default defineConfig({
  root: import.meta.dirname,
  test: {
    include: ['**/*.test.ts'],
    exclude: ['**/fixtures/**', '**/apps/**', '**/node_modules/**'],
    maxWorkers: 2,
    // A framework's first page takes a while to compile.
    testTimeout: 300_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
  },
})
