import type { Plugin, ResolvedConfig, ViteDevServer } from 'vite'
import { messageOf } from '../../core/values/opaque.ts'
import { terminalLog } from '../server/terminal.ts'
import { nameRoot } from './name-root.ts'
import {
  type RetracePluginOptions,
  type ServerOptions,
  splitOptions,
  withOptionNames,
} from './options.ts'
import { API, apiSource, SETUP, setupSource, STAND_INS, withSetup } from './page-modules.ts'
import { Relay } from './relay.ts'
import { RelayGuard } from './relay-guard.ts'
import { SERVER_SETUP, serverSetupSource, withServerSetup } from './server-setup.ts'
import { SharedInspector } from './shared-inspector.ts'

export type { RetracePluginOptions }

/**
 * In dev, starts or reuses the inspector, installs the globals, and connects the page's stores
 * through Vite's own origin. It takes no part in a build or in Vitest.
 */
export function retrace(options: RetracePluginOptions = {}): Plugin {
  const { page, server: serverOptions } = splitOptions(options)
  let inspector: SharedInspector | undefined
  let base = '/'
  let root = ''
  let isOn = true

  return {
    name: 'redux-retrace',
    // `transform` is to see JavaScript, whatever it was written in.
    enforce: 'post',
    apply: (_, { command, mode }) => command === 'serve' && mode !== 'test',

    config: () => ({ optimizeDeps: { exclude: ['redux-retrace'] } }),

    configResolved(config) {
      base = config.base
      root = config.root
      isOn = !isVitest(config)
    },

    async configureServer(server) {
      if (!isOn) return
      nameRoot(server)
      try {
        inspector = await connect(server, serverOptions)
      } catch (error) {
        server.config.logger.error(`Retrace did not start: ${withOptionNames(messageOf(error))}`)
      }
    },

    resolveId: {
      order: 'pre',
      handler(id, _, { ssr }) {
        if (!isOn) return undefined
        if (ssr) return id === SERVER_SETUP ? id : undefined
        return STAND_INS.get(id)
      },
    },

    load(id, target) {
      // It may hold a token, so no page gets it.
      if (id === SERVER_SETUP && target?.ssr) return serverSetupSource(page, root, inspector?.url)
      if (id === API) return apiSource
      if (id !== SETUP) return undefined
      // The page is given no token, as the relay has it.
      return setupSource(page, base, inspector?.url && new URL(inspector.url).origin)
    },

    transform(source, id, target) {
      if (!isOn) return undefined
      const code = target?.ssr
        ? withServerSetup(source)
        : withSetup(source, id, (text) => this.parse(text))
      return code === undefined ? undefined : { code, map: null }
    },

    transformIndexHtml: {
      // Ahead of Vite, which then adds `base`, or bundles the script.
      order: 'pre',
      handler: () =>
        isOn
          ? [{ tag: 'script', attrs: { type: 'module', src: SETUP }, injectTo: 'head-prepend' }]
          : [],
    },
  }
}

/** @alias */
export default retrace

/** Vitest's variables would not tell, as a dev server that a test starts inherits them. */
function isVitest({ plugins }: ResolvedConfig): boolean {
  return plugins.some(({ name }) => /^vitest(:|$)/.test(name))
}

const lastRelays = new WeakMap<SharedInspector, Relay>()

/** Gives a dev server its inspector and its relay, until it closes. */
async function connect(server: ViteDevServer, options: ServerOptions): Promise<SharedInspector> {
  const { config, httpServer, ws } = server
  const { logger, root } = config
  const guard = new RelayGuard(config, options)
  const { inspector, release } = SharedInspector.use({ root, ...options }, logger)
  const relay = new Relay(
    inspector,
    guard,
    terminalLog((line) => logger.warn(line)),
  )
  relay.listenOn(httpServer)
  server.middlewares.use(relay.middleware)

  // No hook marks a server's end in every version and mode: with `bundledDev`, `buildEnd` comes
  // after each build. But each closes its `ws`, and waits for that.
  const closeWs = ws.close.bind(ws)
  ws.close = async () => {
    relay.close()
    await Promise.all([closeWs(), release()])
  }

  if (!httpServer) {
    relay.takeOverFrom(lastRelays.get(inspector))
    lastRelays.set(inspector, relay)
    const isNew = inspector.url === undefined
    const url = await inspector.find()
    if (url && isNew) logger.info(`  ➜  Retrace: ${url}`)
    return inspector
  }
  const { listen, printUrls } = server
  server.listen = async (...args) => {
    await inspector.find()
    return listen(...args)
  }
  server.printUrls = () => {
    printUrls()
    if (inspector.url) logger.info(`  ➜  Retrace: ${inspector.url}`)
  }
  return inspector
}
