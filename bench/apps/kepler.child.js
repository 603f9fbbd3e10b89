// The app's process: kepler.gl's own reducers, bare or with Retrace. It reports its CPU time.
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { setImmediate as turn } from 'node:timers/promises'
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux'
import { composeWithDevTools } from '../../dist/index.js'

const require = createRequire(import.meta.url)
const { keplerGlReducer } = require('@kepler.gl/reducers')
const { addDataToMap, layerVisConfigChange, registerEntry } = require('@kepler.gl/actions')
const { processRowObject } = require('@kepler.gl/processors')
const { taskMiddleware } = require('react-palm/tasks')

const { url, options, rows, changes, laterChanges } = JSON.parse(process.argv[2])

const trips = (count) =>
  processRowObject(
    Array.from({ length: count }, (_, id) => ({
      id,
      lat: 40 + ((id * 7919) % 10_007) / 10_007,
      lng: -74 + ((id * 104_729) % 10_009) / 10_009,
      fare: (id % 900) / 10,
      vendor: `Vendor ${id % 7}`,
    })),
  )

/** Unlike `flush()`, this adds no audit of the whole state, which an app would not ask for. */
async function arrival(store) {
  if (!url) return
  const type = `arrived/${crypto.randomUUID()}`
  store.dispatch({ type })
  process.send({ awaits: type })
  await once(process, 'message')
}

/** CPU time of all threads, in milliseconds, until the server has all that `work` caused. */
async function cpuOf(store, work) {
  gc()
  const before = process.cpuUsage()
  await work()
  await arrival(store)
  const { user, system } = process.cpuUsage(before)
  return (user + system) / 1000
}

/** `counts` tells how many changes follow the load, in runs that are measured one by one. */
async function measure(counts) {
  const middleware = applyMiddleware(taskMiddleware)
  const store = legacy_createStore(
    combineReducers({ keplerGl: keplerGlReducer }),
    url ? composeWithDevTools({ url, ...options })(middleware) : middleware,
  )
  const layer = () => store.getState().keplerGl.map.visState.layers[0]
  store.dispatch(registerEntry({ id: 'map' }))
  await store.retrace?.flush()
  const datasets = { info: { id: 'trips', label: 'Trips' }, data: trips(rows) }

  const load = await cpuOf(store, async () => {
    store.dispatch(addDataToMap({ datasets }))
    while (!layer()) await turn()
  })
  let radius = 0
  const change = async (count) => {
    for (let n = 0; n < count; n++) {
      store.dispatch(layerVisConfigChange(layer(), { radius: ++radius }))
      await turn()
    }
  }
  const runs = []
  for (const count of counts) runs.push(await cpuOf(store, () => change(count)))
  if (layer().config.visConfig.radius !== radius) throw new Error('The layer did not change.')
  store.retrace?.close()
  return [load, ...runs]
}

// The first round warms up.
await measure([changes])
const [load, change, later] = await measure([changes, laterChanges])
process.send({ result: { load, change, later } })
