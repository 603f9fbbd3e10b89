import { createLogger, createServer, type InlineConfig } from 'vite'
import { onTestFinished } from 'vitest'
import { retrace, type RetracePluginOptions } from '../../../inspector/vite/index.ts'
import { temporaryDirectory } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'

/** A dev server with the plugin and no pages. It listens, unless it is in middleware mode. */
export async function startVite(options: RetracePluginOptions = {}, config: InlineConfig = {}) {
  const port = options.port ?? (await freePort())
  const printed: string[] = []
  const print = (line: string) => void printed.push(line)
  const vitePort = await freePort()
  const server = await createServer({
    root: temporaryDirectory(),
    configFile: false,
    customLogger: { ...createLogger('silent'), info: print, warn: print, error: print },
    plugins: [retrace({ port, save: false, ...options })],
    ...config,
    server: { host: '127.0.0.1', port: vitePort, watch: null, ws: false, ...config.server },
  })
  onTestFinished(() => server.close())
  if (server.httpServer) await server.listen()
  const origin = `http://127.0.0.1:${vitePort}`
  return {
    server,
    printed,
    origin,
    port,
    inspectorUrl: `http://127.0.0.1:${port}`,
    relayUrl: `${origin.replace('http', 'ws')}${server.config.base}__retrace`,
  }
}
