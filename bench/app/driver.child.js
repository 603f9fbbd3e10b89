// An app on tables of rows that does as the benchmark asks, and answers with what it measured.
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises'
import { retrace } from '../../dist/index.js'
import { edit, editRow, plain, rows, tables } from './workloads.js'

const { url, size, count, frozen } = JSON.parse(process.argv[2])
const freeze = (value) =>
  typeof value === 'object' ? (Object.values(value).forEach(freeze), Object.freeze(value)) : value
const first = frozen ? freeze(tables(size, count)) : tables(size, count)
const action = edit(size, count)
const clock = () => performance.timeOrigin + performance.now()
const heap = () => (gc(), process.memoryUsage().heapUsed)
let sent = 0
let changedAt = 0

const heapBefore = heap()
const delays = monitorEventLoopDelay({ resolution: 1 })
delays.enable()
await sleep(20)
const update = (state, it) =>
  it.type === 'rows/listed' ? { ...state, list: it.make(state.list) } : editRow(state, it)
const store = plain(() => first, update)(retrace({ url }))
store.subscribe(() => (changedAt = clock()))
await store.retrace.flush()
await sleep(20)
delays.disable()

const lists = {
  fresh: (count) => () => rows(count, sent++ * count),
  shuffled: () => (list) =>
    list
      .map((it, index) => [Math.sin(index), it])
      .sort(([a], [b]) => a - b)
      .map(([, it]) => it),
}

const tasks = {
  async burst(count) {
    const started = clock()
    for (let n = 1; n <= count; n++) {
      store.dispatch(action(sent++))
      if (n % 1000 === 0) await turn()
      if (n % 50_000 === 0) await store.retrace.flush()
    }
    await store.retrace.flush()
    return started
  },
  async steady({ perSecond, seconds }) {
    const [started, from] = [performance.now(), sent]
    while (sent - from < perSecond * seconds) {
      await sleep(5)
      while (sent - from < ((performance.now() - started) * perSecond) / 1000)
        store.dispatch(action(sent++))
    }
    return store.retrace.flush()
  },
  list({ kind, count }) {
    store.dispatch({ type: 'rows/listed', make: lists[kind](count) })
    return store.retrace.flush()
  },
  changedAt: () => changedAt,
  heap: () => heap() - heapBefore,
}

process.on('message', async ([task, input]) => process.send({ result: await tasks[task](input) }))
process.send({ longestBlock: delays.max / 1e6 })
