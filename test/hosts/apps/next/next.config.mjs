import { join } from 'node:path'

// The folder with node_modules, which Next cannot tell from the two lockfiles above the app.
const root = join(import.meta.dirname, '../..')

export default {
  reactStrictMode: true,
  agentRules: false,
  experimental: { agentUpgrade: false },
  outputFileTracingRoot: root,
  turbopack: { root },
}
