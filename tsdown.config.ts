import { isBuiltin } from 'node:module'
import { join } from 'node:path'
import { defineConfig, type Rolldown, type UserConfig } from 'tsdown'
import { licenseNotices } from './scripts/license-notices.mjs'

const agent = {
  index: 'agent/index.ts',
  dev: 'agent/dev.ts',
  register: 'agent/register.ts',
  'register.react-server': 'agent/register.react-server.ts',
  stubs: 'agent/stubs.ts',
  // Kept out of register's own file, for which Metro would add Babel's helpers even in production.
  globals: 'agent/devtools/register-globals.ts',
}
const inspector = {
  server: 'inspector/server/index.ts',
  vite: 'inspector/vite/index.ts',
  testing: 'inspector/testing/index.ts',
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

/**
 * Metro shakes no unused code out of a bundle, but does not follow a `require` in a dead branch. So
 * the CommonJS files of these entries are put in such a branch as a whole.
 */
const IN_PRODUCTION: Record<string, string> = {
  'dev.cjs': "module.exports = require('./stubs.cjs')",
  'register.cjs': '',
}
const productionBranches: Rolldown.Plugin = {
  name: 'production-branches',
  renderChunk: (code, { fileName }) =>
    fileName in IN_PRODUCTION
      ? `if (process.env.NODE_ENV === 'production') {${IN_PRODUCTION[fileName]}} else {\n${code}\n}`
      : undefined,
}

/** The usual `createRequire(import.meta.url)` would throw once an app is bundled into CommonJS. */
const requiresAsImports: Rolldown.Plugin = {
  name: 'requires-as-imports',
  resolveId: {
    order: 'pre',
    handler: (id, _importer, { kind }) =>
      kind === 'require-call' && isBuiltin(id) ? `\0builtin:${id}` : undefined,
  },
  load: (id) =>
    id.startsWith('\0builtin:')
      ? `import builtin from '${id.replace('\0builtin:', '')}'; module.exports = builtin`
      : undefined,
}

// The agent has its own copy of ws, without the optional native parts. An app's bundler or test
// runner would swap those, or all of ws, for an empty module.
const nodeAgent = {
  ...common,
  deps: { ...common.deps, alwaysBundle: ['ws'] },
  define: { 'process.env.WS_NO_BUFFER_UTIL': 'true', 'process.env.WS_NO_UTF_8_VALIDATE': 'true' },
} satisfies UserConfig

const builds = [
  {
    ...nodeAgent,
    entry: agent,
    format: 'esm',
    plugins: [requiresAsImports, licenseNotices('licenses/agent.md')],
  },
  {
    ...nodeAgent,
    // The neutral build loads `socket` under Jest.
    entry: { ...agent, socket: 'agent/connection/socket.node.ts' },
    format: 'cjs',
    plugins: [productionBranches],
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
    // For CommonJS, tsdown resolves as Node does, whatever the platform.
    alias: { '#socket': join(import.meta.dirname, 'agent/connection/socket.ts') },
    inputOptions: { resolve: { mainFields: ['module', 'main'] } },
    plugins: [productionBranches],
  },
  {
    ...common,
    entry: {
      ...inspector,
      cli: 'inspector/cli/main.ts',
      converter: 'inspector/server/files/converter.ts',
    },
    format: 'esm',
    plugins: [licenseNotices('licenses/inspector.md')],
  },
  { ...common, entry: inspector, format: 'cjs', outputOptions: { exports: 'named' } },
] satisfies UserConfig[]

export default defineConfig(builds)
