import { createServer } from 'node:http'
import { join, resolve } from 'node:path'
import type { Jiti } from 'jiti'
import type { Plugin, PluginOption, ViteDevServer } from 'vite'
import { isIdentifier } from '../../../core/text/escape.ts'
import type { Fields } from '../../../core/values/fields.ts'
import { aliasTargets } from './tsconfig.ts'

const PACKAGE_SCRIPT = /\/node_modules\/.*\.[cm]?js$/
const PACKAGES = 'redux-retrace.packages'

/** One for each project, so that `--reducer` and `--fails` share their modules. */
const servers = new Map<string, Promise<ViteDevServer>>()

/**
 * Loads a module as the project's own dev server would, with its aliases, plugins and variables.
 * `viteEntry` is the address of the project's Vite.
 */
export async function importWithVite(
  file: string,
  project: string,
  viteEntry: string,
  jiti: Jiti,
): Promise<Fields> {
  if (!servers.has(project)) servers.set(project, startVite(project, viteEntry, jiti))
  return (await servers.get(project)!).ssrLoadModule(file)
}

/** It listens on no port, watches no file, and leaves the cache of a running dev server alone. */
async function startVite(project: string, viteEntry: string, jiti: Jiti): Promise<ViteDevServer> {
  const vite = (await import(viteEntry)) as typeof import('vite')
  process.env.NODE_ENV ??= 'development'
  const env = { command: 'serve', mode: 'development' } as const
  const { config = {} } = (await vite.loadConfigFromFile(env, undefined, project, 'silent')) ?? {}
  // Retrace's own plugin would start an inspector.
  const plugins = (await flatten(config.plugins)).filter(({ name }) => name !== 'redux-retrace')
  return vite.createServer({
    ...config,
    configFile: false,
    root: resolve(project, config.root ?? '.'),
    cacheDir: join(project, 'node_modules/.cache/redux-retrace'),
    logLevel: 'silent',
    appType: 'custom',
    ssr: { noExternal: true },
    // Vite 5 opens a port for hot updates unless it is given a server.
    server: { middlewareMode: true, watch: null, ws: false, hmr: { server: createServer() } },
    plugins: [packagesFromNode(jiti), ...plugins, tsconfigPaths(), noPrebundling()],
  })
}

async function flatten(option: PluginOption): Promise<Plugin[]> {
  const settled = await option
  if (Array.isArray(settled)) return (await Promise.all(settled.map(flatten))).flat()
  return settled ? [settled as Plugin] : []
}

function noPrebundling(): Plugin {
  return {
    name: 'redux-retrace:no-prebundling',
    config: {
      order: 'post',
      handler: (config) => void (config.optimizeDeps = { noDiscovery: true, include: [] }),
    },
  }
}

/** Resolves what Vite and the project's plugins could not. */
function tsconfigPaths(): Plugin {
  return {
    name: 'redux-retrace:tsconfig-paths',
    enforce: 'post',
    async resolveId(specifier, importer) {
      for (const path of importer ? aliasTargets(specifier, importer) : []) {
        const resolved = await this.resolve(path, importer)
        if (resolved) return resolved
      }
      return undefined
    },
  }
}

/**
 * In a browser, Vite lets an app import any name from a CommonJS package such as lodash, and lets a
 * package import CSS. On the server it does neither. So jiti loads each package, and Vite gets a
 * module that passes on its exports.
 */
function packagesFromNode(jiti: Jiti): Plugin {
  const registry = globalThis as Record<symbol, Map<string, Fields> | undefined>
  const packages = (registry[Symbol.for(PACKAGES)] ??= new Map())
  return {
    name: 'redux-retrace:packages',
    enforce: 'pre',
    async load(id) {
      if (!PACKAGE_SCRIPT.test(id) || id.startsWith('\0')) return undefined
      const namespace = await jiti.import<Fields>(id)
      const commonJs = jiti.cache[resolve(id)]?.exports as Fields | undefined
      const exports = commonJs ? asModule(commonJs) : namespace
      packages.set(id, exports)
      const names = Object.keys(exports).filter(isIdentifier)
      return [
        `const all = globalThis[Symbol.for('${PACKAGES}')].get(${JSON.stringify(id)})`,
        ...names.map((name) => `const _${name} = all.${name}; export { _${name} as ${name} }`),
      ].join('\n')
    },
  }
}

function asModule(commonJs: Fields): Fields {
  return commonJs.__esModule ? commonJs : { ...commonJs, default: commonJs }
}
