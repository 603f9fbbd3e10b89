// The app's process: large values on one store, or many stores. It reports what it measured.
import { retrace } from '../../dist/index.js'
import { responses } from './responses.js'
import { edit, editRow, plain, rows, tables } from './workloads.js'

const { url, task, count, variant = 'plain' } = JSON.parse(process.argv[2])

/** CPU time of all threads, in milliseconds. */
function cpuOf(work) {
  const before = process.cpuUsage()
  work()
  const { user, system } = process.cpuUsage(before)
  return (user + system) / 1000
}

const heap = () => (gc(), process.memoryUsage().heapUsed)

const response = responses[variant]
const loader = () => response.store(retrace({ url, ...response.options }))

const tasks = {
  /** The first response warms up. */
  async response() {
    const store = loader()
    const ratios = []
    for (let round = 0; round < 4; round++) {
      const action = response.action(round, count)
      gc()
      const stringify = cpuOf(() => JSON.stringify(action.data))
      gc()
      const dispatch = cpuOf(() => store.dispatch(action))
      await store.retrace.flush()
      ratios.push({ dispatch, stringify })
    }
    return ratios.slice(1)
  },

  /** What the heap keeps beside the response itself, once the server has it. */
  async responseHeap() {
    const store = loader()
    await store.retrace.flush()
    const action = response.action(0, count)
    const before = heap()
    store.dispatch(action)
    await store.retrace.flush()
    return heap() - before
  },

  async pointer() {
    const store = loader()
    store.dispatch(response.action(0, count))
    const { length } = store.retrace.export()
    store.dispatch({ type: 'rows/shown', layer: store.getState().data })
    return store.retrace.export().length - length
  },

  /** The stores take turns, 200 actions each. A round on 100 other stores warms up. */
  async stores() {
    const action = edit(5)
    const round = async (length) => {
      gc()
      const before = process.cpuUsage()
      const stores = Array.from({ length }, () => plain(() => tables(5), editRow)(retrace({ url })))
      for (let n = 0; n < 200; n++) for (const store of stores) store.dispatch(action(n))
      await Promise.all(stores.map((store) => store.retrace.flush()))
      const { user, system } = process.cpuUsage(before)
      for (const store of stores) store.retrace.close()
      return (user + system) / 1000
    }
    await round(100)
    return round(count)
  },

  /** Each action mutates the same object, whose every version is kept. The first round warms up. */
  mutations() {
    const round = () => {
      const countUp = (state) => (state.counter.value++, { ...state })
      const store = plain(() => ({ counter: { value: 0 } }), countUp)(retrace({ url }))
      const cpu = cpuOf(() => {
        for (let n = 0; n < count; n++) store.dispatch({ type: 'rows/counted' })
      })
      store.retrace.close()
      return cpu
    }
    round()
    return round()
  },

  /** The CPU time of recording edits to a list of 10,000, and of running or importing that. */
  history() {
    const load = (_, { list }) => ({ list })
    const editAt = ({ list }, { at }) => ({ list: list.with(at, { ...list[at], version: 1 }) })
    const update = (state, action) => (action.list ? load : editAt)(state, action)
    const create = () => plain(() => ({ list: [] }), update)(retrace({ url: false }))
    const store = create()
    const recording = cpuOf(() => {
      store.dispatch({ type: 'rows/loaded', list: rows(10_000) })
      for (let n = 0; n < count; n++) store.dispatch({ type: 'rows/edited', at: (n * 31) % 10_000 })
    })
    const text = store.retrace.export()
    const work = variant === 'replay' ? store.retrace.replay : () => create().retrace.import(text)
    return { recording, cpu: cpuOf(work) }
  },

  /** What the heap keeps for the stores, after 200 actions on each. */
  async storesHeap() {
    const action = edit(5)
    const used = async () => {
      const store = plain(() => tables(5), editRow)(retrace({ url }))
      for (let n = 0; n < 200; n++) store.dispatch(action(n))
      await store.retrace.flush()
      return store
    }
    const stores = [await used()]
    const before = heap()
    while (stores.length <= count) stores.push(await used())
    const kept = heap() - before
    for (const store of stores) store.retrace.close()
    return kept
  },
}

process.send({ result: await tasks[task]() })
