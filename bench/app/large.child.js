// The app's process: large values on one store, or many stores. It reports what it measured.
import { retrace } from '../../dist/index.js'
import { edit, editRow, plain, rows, tables } from './workloads.js'

const { url, task, count, variant = 'plain' } = JSON.parse(process.argv[2])
const freeze = (value) =>
  typeof value === 'object' ? (Object.values(value).forEach(freeze), Object.freeze(value)) : value

/** CPU time of all threads, in milliseconds. */
function cpuOf(work) {
  const before = process.cpuUsage()
  work()
  const { user, system } = process.cpuUsage(before)
  return (user + system) / 1000
}

const heap = () => (gc(), process.memoryUsage().heapUsed)

/** Parsed from text, as an app's is. */
const response = (from = 0) => JSON.parse(JSON.stringify(rows(count, from)))

const inGroups = (items, size) =>
  Array.from({ length: items.length / size }, (_, n) => items.slice(n * size, (n + 1) * size))

class Row {}

/** What is done to a response before its dispatch, what the reducer keeps, and Retrace's options. */
const variants = {
  plain: {},
  frozen: { prepare: freeze },
  nested: { prepare: (data) => inGroups(inGroups(data, 50), 10) },
  gaps: { prepare: (data) => data.map((row) => ({ ...row, comment: undefined })) },
  dates: { prepare: (data) => data.map((row) => ({ ...row, at: new Date(row.price) })) },
  appended: { keep: (data, old) => old.concat(data) },
  keyed: { keep: (data) => Object.fromEntries(data.map((row) => [row.id, row])) },
  redacted: { options: { redact: ['password'] } },
  instances: { prepare: (data) => data.map((row) => Object.assign(new Row(), row)) },
  text: { prepare: JSON.stringify },
}
const { prepare = (data) => data, keep = (data) => data, options } = variants[variant]

const loader = () =>
  plain(
    () => ({ data: [] }),
    (state, { data }) => ({ data: data ? keep(data, state.data) : state.data }),
  )(retrace({ url, ...options }))

const tasks = {
  /** The first response warms up. */
  async response() {
    const store = loader()
    const ratios = []
    for (let round = 0; round < 4; round++) {
      const data = prepare(response(round * count))
      gc()
      const stringify = cpuOf(() => JSON.stringify(data))
      gc()
      const dispatch = cpuOf(() => store.dispatch({ type: 'rows/loaded', data }))
      await store.retrace.flush()
      ratios.push({ dispatch, stringify })
    }
    return ratios.slice(1)
  },

  /** What the heap keeps beside the response itself, once the server has it. */
  async responseHeap() {
    const store = loader()
    await store.retrace.flush()
    const data = response()
    const before = heap()
    store.dispatch({ type: 'rows/loaded', data })
    await store.retrace.flush()
    return heap() - before
  },

  async pointer() {
    const store = loader()
    store.dispatch({ type: 'rows/loaded', data: prepare(rows(count)) })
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
