// Where the recording lacks some places of a state, the agent finds the way to a mutated object by
// other means than a walk.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { isEqual } from '../../core/values/equal.ts'
import { seeded } from '../support/arbitraries.ts'
import { graphOf } from '../support/graph.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'

const withoutData = (value) => ({ ...value, data: 'left out' })

const cases = Object.entries({
  redact: { redact: 'token' },
  'a stateSanitizer': { stateSanitizer: (state) => ({ ...state }) },
  'a replacer': { serialize: { replacer: (_, value) => value } },
  'a stateSanitizer and a replacer': {
    stateSanitizer: (state) => ({ ...state }),
    serialize: { replacer: (_, value) => value },
  },
})

/** It is too large for an audit after each action, and counts the reads of its last row. */
function watchedTable() {
  const counter = { reads: 0 }
  const last = {
    get id() {
      counter.reads++
      return -1
    },
  }
  const rows = Array.from({ length: 60_000 }, (_, id): object => ({ id, tags: [id] }))
  return { counter, data: { rows: [...rows, last] } }
}

describe.each(cases)('with %s', (_, options) => {
  test('a reducer that mutates what an action points at costs no walk over the state', () => {
    const { counter, data } = watchedTable()
    const layers = [{ radius: 0, data }]
    const reducer = (state, { layer }) => (layer && layer.radius++, { ...state })
    const store = storeOf(reducer, options, { layers })
    store.dispatch({ type: 'grown', layer: layers[0] })
    counter.reads = 0
    store.dispatch({ type: 'grown', layer: layers[0] })

    expect(counter.reads).toBe(0)
    const { entries, latest } = exported(store).history
    expect(entries[1]).toMatchObject({
      action: { layer: { radius: 1 } },
      warnings: [{ kind: 'mutation', path: ['layers', 0, 'radius'] }],
    })
    expect(entries[1].sanitized).toBeUndefined()
    expect(latest.layers[0].radius).toBe(2)
  })

  test('each state of a graph that is linked and mutated at random is recorded, and given back', () => {
    const kinds = ['count', 'link', 'unlink', 'add', 'addInPlace', 'copy', 'remove', 'restore']
    const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(20), fc.nat(20)), {
      minLength: 10,
      maxLength: 40,
    })
    const law = fc.property(steps, (steps) => {
      const all = [0, 1, 2].map((id): any => ({ id, count: 0, inner: { links: [] } }))
      const store = storeOf(holder, options, { nodes: [...all] })
      const expected = steps.map(([kind, one, other]) => {
        const change = (state) => {
          const node = state.nodes[one % state.nodes.length]
          const target = state.nodes[other % state.nodes.length]
          const fresh = { id: all.length, count: 0, inner: { links: [] } }
          all.push(fresh)
          if (kind === 'count') (node.inner.links[0] ?? node).count++
          if (kind === 'link') node.inner.links.unshift(target)
          if (kind === 'unlink') node.inner.links.pop()
          if (kind === 'addInPlace') node.inner.links.unshift(fresh)
          if (kind === 'add') return { nodes: [...state.nodes, fresh] }
          if (kind === 'restore') return { nodes: [...state.nodes, all[other % all.length]] }
          if (kind === 'copy') return { nodes: state.nodes.map((it) => ({ ...it })) }
          const isRemoved = kind === 'remove' && state.nodes.length > 1
          return { nodes: state.nodes.slice(isRemoved ? 1 : 0) }
        }
        store.dispatch(set(change))
        return structuredClone(store.getState())
      })

      const { history } = exported(store)
      for (const [index, state] of expected.entries()) {
        expect(isEqual(history.stateAt(index + 1), state)).toBe(true)
        expect(graphOf(store.retrace.stateAt(index + 1))).toBe(graphOf(state))
      }
    })
    fc.assert(law, { ...seeded, numRuns: 60 })
  })
})

test.each([
  ['sanitizers leave out', { stateSanitizer: withoutData, actionSanitizer: withoutData }],
  ['a replacer copies', { serialize: { replacer: (_, value) => value } }],
])('an action that points at a large value that %s does not walk it', (_, options) => {
  const { counter, data } = watchedTable()
  const store = storeOf((state) => ({ ...state }), options, { data })
  const { length } = store.retrace.export()
  counter.reads = 0
  store.dispatch({ type: 'shown', data })

  expect(counter.reads).toBe(0)
  expect(store.retrace.export().length - length).toBeLessThan(1000)
})

test('with a replacer, an Error that holds a large value is not walked for an edit beside it', () => {
  const { counter, data } = watchedTable()
  const error = Object.assign(new Error('failed'), { data })
  const store = storeOf(holder, { serialize: { replacer: (_, value) => value } })
  store.dispatch({ ...set(() => ({ error })), error })
  counter.reads = 0
  store.dispatch(set((state) => ({ ...state, isShown: true })))
  expect(counter.reads).toBe(0)
})

test('while the app is in the past, a mutation of a large state is undone there at once', () => {
  const layer = { radius: 0, data: watchedTable().data }
  const reducer = (state, { type, held = state.layer }) => (
    type === 'grown' && held.radius++,
    { ...state }
  )
  const store = storeOf(reducer, {}, { layer })
  store.dispatch({ type: 'tick' })
  store.retrace.jump(0)

  for (const held of [() => layer, () => undefined, () => store.getState().layer]) {
    store.dispatch({ type: 'grown', held: held() })
    expect(store.getState().layer.radius).toBe(0)
  }
  expect(layer.radius).toBe(2)
})

test('so is that of a row which no action holds, once the app is known to mutate', () => {
  const store = storeOf(holder, {}, { count: 0, data: watchedTable().data })
  store.dispatch(set((state) => (state.count++, { ...state })))
  store.dispatch({ type: 'tick' })
  store.retrace.jump(1)

  store.dispatch(set((state) => (state.data.rows[50_000].id++, { ...state })))
  expect(store.getState().data.rows[50_000].id).toBe(50_000)
})

describe.each([
  ['a replacer', { serialize: { replacer: (_, value) => value } }],
  ['a sanitizer', { stateSanitizer: ({ rows }) => ({ rows: rows.map((row) => ({ ...row })) }) }],
])('where %s copies the rows of a large table', (_, options) => {
  test.each([
    ['the action holds', (rows) => ({ row: rows[4999] })],
    ['the reducer looks up', () => ({})],
  ])('the mutation of a row that %s is recorded, with a warning', (_, payloadOf) => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, count: 0 }))
    const reducer = (state, { type, row = state.rows[4999] }) => (
      type === 'counted' && row.count++,
      { ...state }
    )
    const store = storeOf(reducer, options, { rows })
    store.dispatch({ type: 'counted', ...payloadOf(rows) })
    store.dispatch({ type: 'tick' })

    const { entries, latest } = exported(store).history
    const paths = entries.flatMap(({ warnings = [] }) => warnings.map(({ path }) => path))
    expect(paths).toEqual([['rows', 4999, 'count']])
    expect(latest.rows[4999].count).toBe(1)
    expect(entries[0].action.row?.count ?? 0).toBe(0)
  })
})

test('a secret that is put into a pointed-at object in place still meets the replacer', () => {
  const replacer = (key, value) => (key === 'token' ? 'hidden' : value)
  const user: any = { name: 'a', session: {} }
  const store = storeOf(holder, { serialize: { replacer } }, { user })
  user.session.token = 'swordfish'
  store.dispatch({ type: 'saved', user })

  expect(store.retrace.export()).not.toContain('swordfish')
  expect(exported(store).history.entries[0].action.user).toEqual({
    name: 'a',
    session: { token: 'hidden' },
  })
})
