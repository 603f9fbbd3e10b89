import { fileURLToPath } from 'node:url'
import type { Plugin } from 'vite'
import { DEFAULT_PORT } from '../../../core/protocol.ts'
import { toSource } from '../../../core/text/source.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { isLoopback } from '../../server/access/addresses.ts'
import { type Inspector, type InspectorOptions, startInspector } from '../../server/index.ts'
import { endpoint, isRetraceAt } from '../sources/server.ts'

export interface RetracePluginOptions extends Omit<InspectorOptions, 'log'> {
  /** The address of the inspector, in place of `port`. On loopback, one is started if need be. */
  url?: string
  /** These go to every store in the page; options that are functions belong to the store. */
  name?: string
  redact?: (string | RegExp)[]
  actionsDenylist?: string | string[]
  actionsAllowlist?: string | string[]
  maxMegabytes?: number
}

const MODULE = 'virtual:redux-retrace'
const AGENT = fileURLToPath(new URL('neutral/index.js', import.meta.url))

/** In dev, starts or reuses the inspector and installs the globals. It takes no part in a build. */
export function retrace(options: RetracePluginOptions = {}): Plugin {
  const { name, redact, actionsDenylist, actionsAllowlist, maxMegabytes } = options
  let inspector: Partial<Inspector> = {}
  let base = '/'

  return {
    name: 'redux-retrace',
    apply: (_, { command, mode }) => command === 'serve' && mode !== 'test',

    async configureServer(server) {
      const { logger, root } = server.config
      base = server.config.base
      const start = async (): Promise<void> => {
        const log = (line: string): void => logger.warn(line)
        inspector = await startOrReuse({ root, ...options, log }).catch((error: unknown) => {
          logger.error(`Retrace did not start: ${messageOf(error)}`)
          return {}
        })
      }
      if (!server.httpServer) return start()

      // On a restart the new server is configured while the old one still has the port.
      const { listen, printUrls } = server
      server.listen = async (...args) => (await start(), listen(...args))
      server.printUrls = () => {
        printUrls()
        if (inspector.url) logger.info(`  ➜  Retrace: ${inspector.url}`)
      }
    },

    async buildEnd() {
      await inspector.close?.()
    },

    resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),

    load(id) {
      if (id !== `\0${MODULE}`) return undefined
      const url = inspector.url?.replace(/^http/, 'ws') ?? false
      const given = Object.entries({
        name,
        url,
        redact,
        actionsDenylist,
        actionsAllowlist,
        maxMegabytes,
      })
      const source = toSource(Object.fromEntries(given.filter(([, value]) => value !== undefined)))
      return `import { installGlobals } from ${JSON.stringify(AGENT)}\ninstallGlobals(${source})\n`
    },

    transformIndexHtml: () => [
      {
        tag: 'script',
        attrs: { type: 'module', src: `${base}@id/__x00__${MODULE}` },
        injectTo: 'head-prepend',
      },
    ],
  }
}

/** @alias */
export default retrace

async function startOrReuse(
  options: RetracePluginOptions & InspectorOptions,
): Promise<Partial<Inspector>> {
  const address = endpoint(options.url ?? `http://127.0.0.1:${options.port ?? DEFAULT_PORT}`, '/')
  if (options.token) address.searchParams.set('token', options.token)
  const url = address.href.replace(/\/$/, '')
  if (!isLoopback(address.hostname)) return { url }
  try {
    return await startInspector({ ...options, port: Number(address.port) })
  } catch (error) {
    if (await isRetraceAt(url)) return { url }
    throw error
  }
}
