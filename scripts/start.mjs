// Runs the inspector and the demo app. With --dev, the inspector's window is rebuilt as you edit.
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { build, install, root } from './project.mjs'

const { values } = parseArgs({
  options: { dev: { type: 'boolean' }, 'no-open': { type: 'boolean' }, port: { type: 'string' } },
})
install()
build({ types: false })

const { startInspector } = await import('redux-retrace/server')
const { createServer } = await import('vite')
const demoRoot = join(root, 'demo-app')

const inspector = await listenFrom(Number(values.port ?? 7387))
const agentUrl = JSON.stringify(inspector.url.replace('http', 'ws'))
const demo = await serve({
  root: demoRoot,
  define: { 'import.meta.env.VITE_RETRACE_URL': agentUrl },
})
const liveWindow =
  values.dev &&
  (await serve({ configFile: join(root, 'vite.config.ts'), server: proxyTo(inspector.url) }))
const addresses = { Inspector: liveWindow ? liveWindow.url : inspector.url, 'Demo app': demo.url }

console.log()
for (const [name, url] of Object.entries(addresses)) console.log(`  ${name.padEnd(10)} ${url}`)
console.log('\n  Ctrl-C stops both.')
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => inspector.close().then(() => process.exit()))

if (!values['no-open'] && !process.env.CI && process.env.BROWSER !== 'none') {
  const { default: open } = await import('open')
  // With no browser to open, the addresses above will do.
  for (const url of Object.values(addresses))
    (await open(url).catch(() => undefined))?.on('error', () => {})
}

/**
 * @param {number} port
 * @returns {ReturnType<typeof startInspector>}
 */
async function listenFrom(port) {
  try {
    return await startInspector({ port, root: demoRoot })
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EADDRINUSE') throw error
    console.log(`Port ${port} is taken; trying ${port + 1}.`)
    return listenFrom(port + 1)
  }
}

/** @param {import('vite').InlineConfig} config */
async function serve(config) {
  const server = await (await createServer({ ...config, clearScreen: false })).listen()
  return { url: String(server.resolvedUrls?.local[0]) }
}

/**
 * The Host header stays as it is, so the server sees the window's origin as its own.
 * @param {string} target
 */
function proxyTo(target) {
  return { host: '127.0.0.1', proxy: { '/api': { target }, '/viewer': { target, ws: true } } }
}
