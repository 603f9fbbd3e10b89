// The page that bench/hidden/hidden.js measures.
import { legacy_createStore as createStore } from 'redux'
import { retrace } from 'redux-retrace'

const url = new URLSearchParams(location.search).get('url')

function slowCounter(count = 0, { type }) {
  if (type !== 'counted') return count
  for (const end = performance.now() + 3; performance.now() < end;);
  return count + 1
}

Object.assign(window, {
  /** Makes a store with actions whose reducer takes 3 ms each. */
  async record(name, actions) {
    const store = createStore(slowCounter, retrace({ url, name }))
    for (let count = 0; count < actions; count++) store.dispatch({ type: 'counted' })
    await store.retrace.flush()
    window.store = store
  },

  /** The milliseconds from making a store until the server has its first state. */
  async sendFirstState(length, isFrozen) {
    const finish = isFrozen ? Object.freeze : (value) => value
    const rows = Array.from({ length }, (_, id) =>
      finish({
        id,
        title: `Row ${id}`,
        tags: finish(['a', 'b']),
        owner: finish({ id: id % 100, name: `Owner ${id % 100}` }),
      }),
    )
    const first = finish({ rows: finish(rows) })
    const start = performance.now()
    const store = createStore((state) => state, first, retrace({ url }))
    await store.retrace.flush()
    const took = performance.now() - start
    store.retrace.close()
    return took
  },

  /** How long three timers of 10 ms take, one after the other. */
  async timeTimers() {
    const start = performance.now()
    for (let count = 0; count < 3; count++) await new Promise((done) => setTimeout(done, 10))
    return performance.now() - start
  },
})
