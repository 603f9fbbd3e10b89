import fc from 'fast-check'
import { createElement } from 'react'
import { expect, test } from 'vitest'
import { diffValues, flatten } from '../../core/query/diff.ts'
import { describeWarning } from '../../core/query/problems.ts'
import { formatRecording, stepsOf } from '../../core/recording/format.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { preview } from '../../core/text/preview.ts'
import { isEqual } from '../../core/values/equal.ts'
import { anyRun, seeded } from '../support/arbitraries.ts'
import { exported, holder, set, startRig, storeOf } from '../support/stores.ts'

const warningsOf = (entry) => (entry.warnings ?? []).map(describeWarning)

function recorded(value: unknown): any {
  const store = storeOf(holder)
  store.dispatch(set(() => ({ value })))
  const { header, history } = exported(store)
  const writtenAgain = formatRecording(header, history.base, stepsOf(history))
  return (parseRecording(writtenAgain).history.latest as any).value
}

const revoked = Proxy.revocable({}, {})
revoked.revoke()
const failing = () => {
  throw new Error('not now')
}

test.each([
  [
    new (class Money {
      cents = 5
    })(),
    'Money { cents: 5 }',
  ],
  [new URL('https://shop.test/a?b'), 'URL https://shop.test/a?b'],
  [function retry() {}, 'function retry'],
  [Symbol('token'), 'Symbol(token)'],
  [Promise.resolve(), 'Promise'],
  [new WeakMap(), 'WeakMap'],
  [new Event('click'), 'Event click'],
  [createElement('div', { big: [] }), 'React element <div>'],
  [
    Object.defineProperty({ ok: 1 }, 'bad', { enumerable: true, get: failing }),
    '{ ok: 1, bad: unreadable: not now }',
  ],
  [
    new (class Secretive {
      toJSON() {
        failing()
      }
    })(),
    'unreadable: not now',
  ],
  [new Uint8Array(3e6), /^Uint8Array 3\.0 MB <00 00.{0,70}>$/],
  ['x'.repeat(1e6), /^"x{10,70}…" 1,000,000 characters$/],
])('value %# shows as what it is, after it is read and written again', (value, shown) => {
  expect(preview(recorded(value))).toMatch(shown)
})

test('a revoked proxy marks only itself', () => {
  expect(preview(recorded({ ok: 1, gone: revoked.proxy }))).toMatch(/^\{ ok: 1, gone: unreadable/)
})

test('odd keys are ordinary keys, also in a diff', () => {
  const keys = ['__proto__', 'constructor', '', 'a/b', '_t', '$r']
  const [before, after] = [1, 2].map((n) =>
    recorded(Object.fromEntries(keys.map((key) => [key, [{ n }]]))),
  )
  expect([...flatten(diffValues(before, after))].map(({ path }) => path)).toEqual(
    keys.map((key) => [key, 0, 'n']),
  )
  expect(Object.getPrototypeOf(after)).toBe(Object.prototype)
})

test('a field that becomes enumerable, or stops being so, is added or removed', () => {
  const hidden = () => Object.defineProperty({ b: 2 }, 'a', { value: 1 })
  const store = storeOf(holder, {}, hidden())
  store.dispatch(set(() => ({ a: 1, b: 2 })))
  store.dispatch(set(hidden))
  const { history } = exported(store)
  expect([1, 2].map((id) => JSON.stringify(history.stateAt(id)))).toEqual([
    '{"a":1,"b":2}',
    '{"b":2}',
  ])
})

test('a list nested 20,000 deep overflows no stack', () => {
  const nested = (end: number) => Array.from({ length: 20_000 }).reduce((next) => ({ next }), end)
  const [one, two] = [recorded(nested(1)), recorded(nested(2))]
  expect([isEqual(one, nested(1)), isEqual(one, two)]).toEqual([true, false])
  expect([...flatten(diffValues(one, two))]).toHaveLength(1)
})

test('any run of pure updates is recorded truly, with no mutation reported', () => {
  fc.assert(
    fc.property(anyRun, ({ states }) => {
      const store = storeOf(holder, {}, { value: states[0] })
      for (const value of states.slice(1)) store.dispatch(set(() => ({ value })))
      const { history } = exported(store)
      expect(states.map((value, id) => isEqual(history.stateAt(id), { value }))).not.toContain(
        false,
      )
      expect(history.entries.flatMap(warningsOf).join()).not.toMatch('mutated')
    }),
    seeded,
  )
})

test('a reducer that mutates is named, and the recording has the real states', () => {
  const store = storeOf(holder, {}, { todos: [{ done: false }], tags: new Map() })
  store.dispatch(set((state) => ((state.todos[0].done = true), state)))
  store.dispatch(set((state) => ({ ...state, fine: 1 })))
  store.dispatch(set((state) => (state.tags.set('a', 1), { ...state })))
  const { history } = exported(store)
  expect(history.entries.map(warningsOf)).toEqual([
    ['State was mutated at todos[0].done'],
    [],
    ['State was mutated at tags.a'],
  ])
  expect(history.base).toEqual({ todos: [{ done: false }], tags: new Map() })
  expect(history.latest).toEqual(store.getState())
})

test('a mutation from outside, in a large state, reaches the viewer while the app is idle', async () => {
  const rig = await startRig()
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, when: new Date(0) }))
  const store = storeOf(
    holder,
    { url: rig.url },
    { rows, others: rows.slice(0, 99).map(({ id }) => id) },
  )
  store.dispatch({ type: 'noop' })
  const { history } = await rig.recording()
  rows[12_345].when.setTime(5)
  await expect
    .poll(() => history.entries.flatMap(warningsOf))
    .toEqual([expect.stringMatching(/^State was mutated at rows\[12345\]\.when, .* after #[01]$/)])
  store.getState().others.reverse()
  await expect.poll(() => isEqual(history.latest, store.getState())).toBe(true)
})

test('a getter that answers differently each time is no mutation, and nothing gets frozen', () => {
  let reads = 0
  const clock = {
    get now() {
      return reads++
    },
  }
  const store = storeOf(holder, {}, { clock })
  store.dispatch({ type: 'noop' })
  expect(exported(store).history.entries.flatMap(warningsOf)).toEqual([])
  expect(Object.isFrozen(store.getState())).toBe(false)
})

test('an action is recorded as it was at the dispatch', () => {
  const store = storeOf(holder)
  const action = { type: 'note', list: [1] }
  store.dispatch(action)
  action.list.push(2)
  expect(exported(store).history.entries[0].action.list).toEqual([1])
})
