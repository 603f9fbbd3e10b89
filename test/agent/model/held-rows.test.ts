// The actions of an app that mutates hold rows of its state. The model names each row instead.

import fc from 'fast-check'
import { expect, test } from 'vitest'
import { seeded } from '../../support/arbitraries.ts'
import { graphOf as wholeGraphOf } from '../../support/graph.ts'
import { exported, storeOf } from '../../support/stores.ts'

/** The rows look alike. `all` keeps those that are removed, so that each has a name for good. */
function initial() {
  const all = [{ n: 0 }, { n: 0 }, { n: 0 }]
  return { all, rows: [...all], found: [], selected: null, aside: { n: 0 } }
}

function reducer(state = initial() as any, { type, row }) {
  if (type === 'bump') row.n++
  if (type === 'find') state.found.push(state.rows.indexOf(row))
  if (type === 'select') return { ...state, selected: row }
  if (type === 'reverse') return { ...state, rows: state.rows.toReversed() }
  return { ...state, rows: state.rows.filter((it) => type !== 'remove' || it !== row) }
}

/** Other code changes `aside`, which no rerun does. */
const graphOf = (state) => wholeGraphOf({ ...state, aside: null })

const types = ['bump', 'bump', 'find', 'select', 'remove', 'reverse']
const step = fc.tuple(
  fc.constantFrom(...types, 'skip', 'reorder', 'replay', 'pause', 'other code'),
  fc.nat(),
  fc.nat(),
)
const numRuns = Number(process.env.MODEL_RUNS ?? 200)

test(
  'after any reruns, each action has had its own row',
  { timeout: 60_000 + numRuns * 100 },
  () => {
    const law = fc.property(fc.array(step, { maxLength: 20, size: 'max' }), (steps) => {
      const store = storeOf(reducer)
      const sent = new Map<number, { type: string; name: number }[]>()
      const entries = () => store.retrace.history().entries
      const dispatch = (...actions) => {
        for (const { type, name } of actions)
          store.dispatch({ type, row: store.getState().all[name] })
        sent.set(sent.size + 1, actions)
      }
      const pick = (n: number) => entries()[n % entries().length]
      for (const [type, a, b] of [['bump', 0, 0] as const, ...steps]) {
        if (type === 'skip') store.retrace.skip(pick(a).id, !pick(a).skipped)
        else if (type === 'reorder') store.retrace.reorder(pick(a).id, pick(b).id)
        else if (type === 'replay') store.retrace.replay()
        else if (type === 'pause') {
          store.retrace.pause(true)
          dispatch({ type: types[a % 6], name: b % 3 }, { type: types[b % 6], name: b % 3 })
          store.retrace.pause(false)
        } else if (type === 'other code') {
          store.getState().aside.n++
          dispatch({ type: 'none', name: 0 })
        } else dispatch({ type, name: a % 3 })
      }

      let state = initial()
      const { history } = exported(store)
      for (const { id, skipped } of entries()) {
        for (const { type, name } of skipped ? [] : sent.get(id)!)
          state = reducer(state, { type, row: state.all[name] })
        expect(graphOf(store.retrace.stateAt(id)), `entry ${id}`).toBe(graphOf(state))
        expect(graphOf(history.stateAt(history.positionOf(id))), `${id}`).toBe(graphOf(state))
      }
      expect(graphOf(store.getState())).toBe(graphOf(state))
      store.retrace.close()
    })
    fc.assert(law, { ...seeded, numRuns })
  },
)
