import { defineConfig, type UserConfig } from 'tsdown'
import { licenseNotices } from './scripts/license-notices.mjs'

const agent = { index: 'agent/index.ts', register: 'agent/register.ts' }
const inspector = {
  server: 'inspector/server/index.ts',
  vite: 'inspector/cli/vite/index.ts',
  testing: 'inspector/cli/testing/index.ts',
}

// Node bundles and their chunks lie directly in dist/, where the server finds ./ui/ beside itself.
const common = {
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  dts: true,
  clean: ['dist/*', '!dist/ui'],
  // All but package.json's dependencies and peers is bundled, on purpose.
  deps: { onlyBundle: false },
  checks: { legacyCjs: false, pluginTimings: false },
  report: false,
  logLevel: 'warn',
} satisfies UserConfig

const builds = [
  {
    ...common,
    entry: agent,
    format: ['esm', 'cjs'],
    plugins: [licenseNotices('licenses/agent.md')],
  },
  {
    // Browsers, workers, React Native and jsdom. It shares the Node build's types.
    ...common,
    entry: agent,
    format: ['esm', 'cjs'],
    outDir: 'dist/neutral',
    platform: 'neutral',
    target: 'es2020',
    dts: false,
    inputOptions: { resolve: { mainFields: ['module', 'main'] } },
  },
  {
    ...common,
    entry: { ...inspector, cli: 'inspector/cli/main.ts' },
    format: 'esm',
    plugins: [licenseNotices('licenses/inspector.md')],
  },
  { ...common, entry: inspector, format: 'cjs', outputOptions: { exports: 'named' } },
] satisfies UserConfig[]

export default defineConfig(builds)
