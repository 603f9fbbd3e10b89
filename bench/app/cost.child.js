// The app's process: one workload on one tool. It reports its CPU time until the data has arrived.
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { setImmediate as turn } from 'node:timers/promises'
import { digestOf } from './digest.js'
import { responses } from './responses.js'
import { workloads } from './workloads.js'

const require = createRequire(import.meta.url)
const [tool, name, port] = process.argv.slice(2)

const enhancers = {
  bare: () => undefined,
  async retrace() {
    const { retrace } = await import('../../dist/index.js')
    return retrace({ url: `ws://127.0.0.1:${port}`, ...workload.options })
  },
  async traced() {
    const { retrace } = await import('../../dist/index.js')
    return retrace({ url: `ws://127.0.0.1:${port}`, trace: true })
  },
  async remote() {
    const { devToolsEnhancer } = await import('@redux-devtools/remote')
    return devToolsEnhancer({
      hostname: '127.0.0.1',
      port: Number(port),
      realtime: true,
      ...workload.options,
    })
  },
  reactotron() {
    const WebSocket = require('ws')
    return require('reactotron-core-client')
      .createClient({
        host: '127.0.0.1',
        port: Number(port),
        name: 'bench',
        createSocket: (url) => new WebSocket(url),
      })
      .use(require('reactotron-redux').reactotronRedux())
      .connect()
      .createEnhancer()
  },
}

const workload = workloads[name] ?? responses[name]
const count = workload.counts[/remote|reactotron/.test(tool) ? 1 : 0]
const store = workload.store(await enhancers[tool]())
let sent = 0

async function report(message) {
  // The timed actions end as the peers' do: `flush()` would add an audit of the whole state.
  if (message.marker !== 'bench/done') await store.retrace?.flush()
  process.send(message)
  await once(process, 'message')
}

/** The event loop turns every ten actions, so timers and sockets get their share. */
async function dispatch(times, marker) {
  for (let n = 1; n <= times; n++) {
    const result = store.dispatch(workload.action(sent++))
    if (result.then) await result
    if (n % 10 === 0 || times < 100) await turn()
  }
  store.dispatch({ type: marker })
  await report({ marker })
}

await report({ marker: 'ready' })
await dispatch(Math.ceil(count / 4), 'bench/warm')
const before = process.cpuUsage()
await dispatch(count, 'bench/done')
const { user, system } = process.cpuUsage(before)
const { stateSanitizer = (state) => state } = workload.options ?? {}
await report({
  cpu: (user + system) / 1000 / count,
  count,
  sent,
  digest: digestOf(stateSanitizer(store.getState())),
})
