import { readdirSync, readFileSync } from 'node:fs'
import { ActionCreators, instrument } from '@redux-devtools/instrument'
import fc from 'fast-check'
import jsan from 'jsan'
import { legacy_createStore as createStore } from 'redux'
import { describe, expect, test } from 'vitest'
import { openFile } from '../../../core/files/open.ts'
import { exportDevTools } from '../../../core/files/redux-devtools/export.ts'
import { parseJsan } from '../../../core/files/redux-devtools/jsan.ts'
import { writeJsan } from '../../../core/files/redux-devtools/write-jsan.ts'
import { formatRecording } from '../../../core/recording/format.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { Opaque } from '../../../core/values/opaque.ts'
import { shapeOf } from '../../../core/values/shape.ts'

const folder = new URL('./fixtures/redux-devtools/', import.meta.url)
const samples = readdirSync(folder).filter((name) => !name.includes('.expected.'))
const open = (name) => openFile(readFileSync(new URL(name, folder)), name).recording
const payloads = (name) => open(name).history.entries.map((entry) => entry.action.payload)

describe.each(samples)('%s', (name) => {
  const expected = JSON.parse(
    readFileSync(new URL(name.replace('.', '.expected.'), folder), 'utf8'),
  )

  test('opens with its actions, skips and states', () => {
    const { header, history } = open(name)
    expect(history.entries.map((entry) => entry.action.type)).toEqual(expected.actionTypes)
    expect(history.entries.flatMap((e, at) => (e.skipped ? [at + 1] : []))).toEqual(
      expected.skipped,
    )
    expect(!header.stateless).toBe(expected.hasStates)
    if (expected.finalState) expect(history.latest).toEqual(expected.finalState)
  })

  test('survives export and import', () => {
    const { history } = open(name)
    const again = openFile(exportDevTools(open(name)), name).recording.history
    const summary = (h) => [h.base, h.latest, h.entries.map((e) => [e.id, e.action, e.skipped])]
    expect(isEqual(summary(again), summary(history))).toBe(true)
  })
})

test('jsan tags become real values', () => {
  const [session, stats, index, job, tree] = payloads('jsan-rich.json')
  expect(session).toStrictEqual({ at: new Date(17e11), pattern: /^ab+c$/gi, missing: undefined })
  expect(stats).toEqual({ mean: NaN, max: Infinity, min: -Infinity })
  expect([...index.byId]).toEqual([
    ['a', { seen: new Date(864e5) }],
    [2, 'two'],
  ])
  expect(index.tags).toEqual(new Set(['x', 'y']))
  expect(job.error.message).toBe('disk full')
  expect(job.global).toBe(Symbol.for('app.key'))
  expect([job.local.label, job.retry.label]).toEqual(['Symbol(token)', 'function retry'])
  expect(tree.editor).toBe(tree.owner)
  expect(tree.root.children[0].parent).toBe(tree.root)
  expect(open('jsan-rich.json').history.base).toEqual({ log: [], bootedAt: new Date(16e11) })
})

test('Immutable markers become the collections that they stand for', () => {
  const values = payloads('immutable.json')
  expect(values.map((value) => shapeOf(value).name)).toEqual(
    ['List', 'Record', 'Set', 'OrderedMap', 'Range'].map((name) => `Immutable.${name}`),
  )
  expect(values[0][0].get('due')).toEqual(new Date(17e11))
  expect([...values[3].get('undo')]).toEqual([3, 2])
  const fromMonitor = parseJsan('{"data":{"0":"a","1":"b"},"__serializedType__":"ImmutableList"}')
  expect([...fromMonitor]).toEqual(['a', 'b'])
})

test('references into and out of a Map resolve, or say that they were lost', () => {
  const [outer, inner] = [{ n: 1 }, { n: 2 }]
  const text = jsan.stringify(
    {
      outer,
      map: new Map([
        [1, inner],
        [2, outer],
      ]),
      inner,
    },
    null,
    null,
    true,
  )
  const value = parseJsan(text)
  expect(value.map.get(2)).toBe(value.outer)
  expect(value.inner).toBe(value.map.get(1))

  const ambiguous = { a: new Set([outer]), b: new Set([inner]), which: outer }
  expect(parseJsan(jsan.stringify(ambiguous, null, null, true)).which).toBeInstanceOf(Opaque)
})

test('no key or reference reaches a prototype', () => {
  const value = parseJsan(`{
    "__proto__": {"$jsan": "d5"},
    "a": {"$jsan": "$.constructor.prototype"},
    "b": {"data": {"__proto__": {"x": 1}, "constructor": 2}, "__serializedType__": "ImmutableRecord"}
  }`)
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype)
  expect(Object.getOwnPropertyDescriptor(value, '__proto__').value).toEqual(new Date(5))
  expect(value.a).toBeInstanceOf(Opaque)
  expect(Object.keys(value.b)).toEqual(['__proto__', 'constructor'])
  expect(value.b.x).toBeUndefined()
})

test('our jsan and the real one read each other', () => {
  const key = fc.stringMatching(/^[a-z0-9 "-]{1,4}$/)
  const value = fc.anything({ key, withDate: true, withMap: true, withSet: true, maxDepth: 3 })
  fc.assert(
    fc.property(value, fc.boolean(), (item, references) => {
      const original = { item, again: item }
      const text = writeJsan(original, { references, limit: Infinity })
      expect(jsan.parse(text)).toEqual(original)
      expect(parseJsan(text)).toEqual(original)
      const theirs = jsan.stringify({ item }, null, null, true)
      expect(parseJsan(theirs)).toEqual(jsan.parse(theirs))
    }),
    { seed: 7, numRuns: 300 },
  )
})

test('a real key "$jsan" and a list 20,000 deep survive', () => {
  let deep = { $jsan: 'd5' }
  for (let level = 0; level < 20_000; level++) deep = { next: deep }
  const text = writeJsan(deep, { references: true, limit: Infinity })
  expect(isEqual(parseJsan(text), deep)).toBe(true)
})

test('the real instrument imports an export, with its skips and a failed action', () => {
  const reducer = (state = { sum: 0 }, action) => {
    if (action.type === 'fail') throw new Error('no')
    return action.type === 'add' ? { sum: state.sum + action.by, at: action.at } : state
  }
  const add = (by) => ({ type: 'add', by, at: new Date(by) })
  const first = { sum: 11, at: new Date(1) }
  const recording = parseRecording(
    formatRecording({ session: 's', app: 'a', started: 0, can: [] }, { sum: 10 }, [
      { entry: { id: 1, time: 1, action: add(1) }, state: first },
      { entry: { id: 2, time: 2, action: add(2), skipped: true }, state: first },
      { entry: { id: 3, time: 3, action: { type: 'fail' }, error: new Error('no') }, state: first },
      { entry: { id: 4, time: 4, action: add(4) }, state: { sum: 15, at: new Date(4) } },
    ]),
  )
  const store = createStore(reducer, instrument())
  store.liftedStore.dispatch(ActionCreators.importState(jsan.parse(exportDevTools(recording))))
  expect(store.getState()).toEqual(recording.history.latest)
  store.dispatch(add(5))
  expect(store.liftedStore.getState().stagedActionIds).toEqual([0, 1, 2, 3, 4, 5])
})

test('a lifted state keeps its order, ids and position', () => {
  const store = createStore(
    (state = '', { type }) => state + type[0],
    instrument(undefined, { maxAge: 4 }),
  )
  for (const type of 'abcde') store.dispatch({ type })
  store.liftedStore.dispatch(ActionCreators.reorderAction(5, 3))
  store.liftedStore.dispatch(ActionCreators.jumpToAction(3))
  const lifted = JSON.stringify(store.liftedStore.getState())
  for (const text of [lifted, JSON.stringify({ payload: lifted })]) {
    const { history, status } = openFile(text, 'state.json').recording
    expect(history.entries.map(({ id }) => id)).toEqual([5, 3, 4])
    expect(history.stateAt(history.positionOf(status.cursor))).toBe(store.getState())
  }
})
