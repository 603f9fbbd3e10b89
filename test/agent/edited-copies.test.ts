import { freeze } from '@reduxjs/toolkit'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseRecording } from '../../core/recording/recording.ts'
import { encode } from '../../core/values/encode.ts'
import { seeded } from '../support/arbitraries.ts'
import { liveBytes } from '../support/collect.ts'
import { graphOf } from '../support/graph.ts'
import { bytesOf, exported, holder, idsOf, lastEntry, set, storeOf } from '../support/stores.ts'

class Doc {
  constructor(public blocks: unknown) {}
}

const row = (id) => ({ id, tags: [id] })
const rows = (count: number) => Array.from({ length: count }, (_, id) => row(id))
const keyed = (list): [string, any][] => list.map((it) => [`row ${it.id}`, it])
const replace = (value) => ({ ...set((state) => ({ ...state, value })), value })
const recorded = (value) => graphOf(value, { asRecorded: true })

const copies: Record<string, [first: (list) => unknown, next: (value, n) => unknown]> = {
  'a list with one row edited': [(list) => list, (list, n) => list.with(n, row(-n))],
  'a list with rows added and removed': [(list) => list, (list, n) => [row(-n), ...list.slice(2)]],
  'a frozen list': [(list) => freeze(list, true), (list, n) => freeze(list.with(n, row(-n)), true)],
  'a list of ids': [(list) => list.map(({ id }) => `row ${id}`), (ids, n) => [...ids, `new ${n}`]],
  'a table': [
    (list) => Object.fromEntries(keyed(list)),
    (table, n) => ({ ...table, [`row ${n}`]: row(-n) }),
  ],
  'a table with numbers for keys': [
    (list) => ({ last: 1, ...list }),
    ({ 7: _, ...table }, n) => ({ ...table, [5000 - n]: row(n), [`new ${n}`]: n }),
  ],
  'a table of flags': [
    (list) => Object.fromEntries(list.map(({ id }) => [`row ${id}`, false])),
    (flags, n) => ({ ...flags, [`row ${n}`]: true }),
  ],
  'a Map': [(list) => new Map(keyed(list)), (map, n) => new Map(map).set(`row ${n}`, row(-n))],
  'a Map with rows for keys': [
    (list) => new Map(list.map((it) => [it, it.id])),
    (map, n) => new Map(map).set(row(-n), n),
  ],
  'a Set': [(list) => new Set(list), (set, n) => new Set(set).add(row(-n))],
  'a list within an instance': [
    (list) => new Doc({ list }),
    ({ blocks }, n) => new Doc({ list: blocks.list.with(n, row(-n)) }),
  ],
  'a text': [
    (list) => JSON.stringify(list),
    (text, n) => `${text.slice(0, n * 999)}😀${text.slice(n * 999 + 3)}`,
  ],
  'a log that keeps its last lines': [
    (list) => list.map(({ id }) => `${id} GET /rows/${id} 200\n`).join(''),
    (log, n) => `${log}${n} POST /rows 201\n`.slice(-log.length),
  ],
  'a log with its last line first': [
    (list) => list.map(({ id }) => `${id} GET /rows/${id} 200\n`).join(''),
    (log, n) => `${n} POST /rows 201\n${log}`.slice(0, log.length),
  ],
  'a text with edits far apart': [
    (list) => JSON.stringify(list),
    (text, n) => `${n}${text.replace(`:${300 + n},`, ':"a",').replace(`:${1200 + n},`, ':"b",')}.`,
  ],
}

describe.each([
  ['by default', {}],
  ['with secrets', { redact: ['token'] }],
  ['with a sanitizer', { stateSanitizer: (state) => ({ ...state }) }],
])('an action that brings a changed copy of a large value writes the change, %s', (_, options) => {
  test.each(Object.entries(copies))('%s', (_, [first, next]) => {
    const store = storeOf(holder, options, { value: first(rows(2000)) })
    for (const n of [1, 2, 3]) {
      const value = next(store.getState().value, n)
      expect(bytesOf(store, replace(value))).toBeLessThan(500)

      const { entries, latest }: any = exported(store).history
      expect(encode(latest.value)).toBe(encode(value))
      expect(entries.at(-1).action.value).toBe(latest.value)
    }
  })
})

test.each([
  ['some of the rows', ({ list }) => list.filter(({ id }) => id % 3)],
  ['the rows of a table', ({ table }) => Object.values(table)],
  ['the rows of a list as a Set', ({ list }) => new Set(list)],
])('an action or selector that only lists %s refers to them at once', (_, pick) => {
  const state = { list: rows(2000), table: Object.fromEntries(keyed(rows(2000))), n: 0 }
  const store = storeOf(holder, { selectors: { pick } }, state)

  const action = { ...set((it) => ({ ...it, n: 1 })), rows: pick(state) }
  expect(bytesOf(store, action)).toBeLessThan(1200)
  const { entries, latest } = exported(store).history
  const { action: written, selectors }: any = entries.at(-1)
  expect(recorded([latest, written.rows, selectors.pick])).toBe(
    recorded([store.getState(), action.rows, pick(state)]),
  )
})

test('a text that grows piece by piece is written once', () => {
  const store = storeOf(holder, {}, { messages: [...rows(100), { text: 'x'.repeat(3000) }] })
  const append = set(({ messages }) => ({
    messages: messages.with(-1, { text: `${messages.at(-1).text} word` }),
  }))

  for (let n = 0; n < 5; n++) expect(bytesOf(store, append)).toBeLessThan(400)
  expect(exported(store).history.latest).toEqual(store.getState())
})

test('the versions of a text share their characters in a reader', () => {
  const store = storeOf(holder, { maxMegabytes: 1000 }, { value: 'word '.repeat(20_000) })
  for (let n = 0; n < 500; n++) {
    const { value } = store.getState()
    const at = (n % 10) * 9000 + n
    store.dispatch(replace(`${value.slice(0, at)}x${value.slice(at)}`))
  }
  const text = store.retrace.export()

  const before = liveBytes()
  const { history } = parseRecording(text)
  expect(liveBytes() - before).toBeLessThan(100 * 100_000)
  expect(history.latest).toEqual(store.getState())
})

test('a row of a copy can be pointed at, and its mutation is found', () => {
  const store = storeOf(holder, {}, { value: rows(5000) })
  store.dispatch(replace(store.getState().value.with(5, row(-5))))
  const { value } = store.getState()

  expect(bytesOf(store, { type: 'shown', rows: [value[5], value[4000]] })).toBeLessThan(200)
  value[4000].tags.push('late')
  store.dispatch(replace(value.toReversed()))
  const { history } = exported(store)
  expect(history.latest).toEqual(store.getState())
  expect(history.entries.flatMap(({ warnings = [] }) => warnings)).toMatchObject([
    { kind: 'mutation', path: ['value', 999, 'tags'] },
  ])
  expect((history.stateAt(1) as any).value[4000]).toEqual(row(4000))
  expect(store.retrace.stateAt(1).value[4000]).toEqual(row(4000))
})

test('a reader knows the rows that an action holds within a copy', () => {
  const store = storeOf(holder, {}, { list: rows(60) })
  store.dispatch({ type: 'removed', rows: store.getState().list.slice(20) })

  const paths = lastEntry(store).held.map(({ path }) => path)
  expect(paths).toEqual(rows(40).map(({ id }) => ['list', id + 20]))
})

test.each([
  ['under a secret key', (list) => ({ ...list, token: 'hunter2' }), Object.values],
  ['in a list of headers', () => Array(50).fill(['token', 'hunter2']).flat(), (it) => [...it]],
])('what is a secret %s is written where it is none', (_, first, copy) => {
  const store = storeOf(holder, { redact: ['token'] }, { headers: first(rows(100)) })
  const value = copy(store.getState().headers)
  store.dispatch({ ...set(() => ({ headers: value })), value })

  expect(lastEntry(store).action.value).toEqual(value)
})

test('a secret that a copy adds is left out', () => {
  const state = { table: { ...rows(100) }, text: `${'x '.repeat(2000)}?user=ann` }
  const store = storeOf(holder, { redact: ['token'] }, state)
  const next = { table: { ...state.table, token: 'hunter2' }, text: `${state.text}&token=hunter2` }
  store.dispatch({ ...set(() => next), next })

  expect(store.retrace.export()).not.toContain('hunter2')
  expect((exported(store).history.latest as any).text).toBe(`${state.text}&token=‹redacted›`)
})

function readWithSpliced(payload: string) {
  const store = storeOf(holder, {}, { list: [1, 2], text: 'abc', n: 1 })
  const last = {}
  store.dispatch({ type: 'sent', value: [], last, again: last })
  const text = store.retrace
    .export()
    .replace('"value":[]', `"value":{"$r":"spliced","v":[${payload}]}`)
  return parseRecording(text).history.entries[0].action
}

test.each([
  ['[1,1],"xy"', 'axyc'],
  ['[0,3,1,2],"xy"', 'bcxy'],
  ['[0,3,-1,1,1,1],"xy"', 'xby'],
])('a text is read from its splice and rest: %s', (payload, text) => {
  expect(readWithSpliced(`["text"],${payload}`).value).toBe(text)
})

test.each([
  '["n"],[0,0],"text"',
  '["text"],[2,9],"text"',
  '["text"],[0,2,1,2],"text"',
  '["text"],[0,3,0,2,1,2],"text"',
  '["list"],[0,9,0,9],[]',
  '["list"],[0,2,0,2],{}',
  '["gone"],[0,0],[]',
])('a splice that does not fit its source is a label, and spoils nothing else: %s', (payload) => {
  const { value, last, again } = readWithSpliced(payload)
  expect(String(value)).toBe('[unreadable: the recording lacks what it was made from]')
  expect(again).toBe(last)
})

test.each([
  ['["list"],[0,2,-1,2],[1]', 'a value for each new slot'],
  ['["list"],[0,0],{"$r":"at","v":["list"]}', 'a text or a container as the rest'],
  ['["text"],[0,3,-1,5],"text"', 'a value for each new slot'],
  ['["list"],[0,0],7', 'a text or a container as the rest'],
  ['["list"],[0],[]', 'a splice'],
  ['"list",[0,0],[]', 'a path into the state'],
])('a damaged splice is refused: %s', (payload, message) => {
  expect(() => readWithSpliced(payload)).toThrow(message)
})

const pick = (list: any[], n: number) => list[n % list.length]
const itemsOf = (value): any[] =>
  value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value)

const reshapings = [
  (items) => items,
  (items) => items,
  (items) => ({ ...items }),
  (items) => Object.fromEntries(items.map((it, at) => [`row ${it?.id ?? at}`, it])),
  (items) => new Map(items.map((it, at) => [it?.id ?? at, it])),
  (items) => new Set(items),
]

const changes = [
  (items) => items,
  (items, n) => items.with(n % items.length, row(n + 1000)),
  (items, n) => items.with(n % items.length, { ...pick(items, n), n }),
  (items, n) => items.toSpliced(n % items.length, n % 3, row(n + 1000), n, undefined),
  (items, n) => items.filter((_, at) => at % 7 !== n % 7 || items.length < 50),
  (items, n) => [...items, pick(items, n)],
  (items) => items.toReversed(),
]

const step = fc.record({
  n: fc.nat(999),
  from: fc.constantFrom('a', 'a', 'b', 'past'),
  to: fc.constantFrom('a', 'a', 'b', undefined),
  change: fc.constantFrom(...changes),
  reshape: fc.constantFrom(...reshapings),
  twist: fc.constantFrom(
    ...['none', 'none', 'none', 'frozen', 'cycle', 'by the reducer', 'in the reducer'],
    ...['mutated before', 'mutated by the reducer', 'row mutated by the reducer'],
  ),
})

function mutate(value, n: number) {
  if (Object(value) !== value || Object.isFrozen(value)) return
  if (value instanceof Map) value.set('mark', n)
  else if (value instanceof Set) value.add(n)
  else if (Array.isArray(value)) value.push(n)
  else value.mark = n
}

function actionOf({ n, from, to, change, reshape, twist }, state, past) {
  const items = itemsOf(from === 'past' ? past.a : state[from])
  if (twist === 'mutated before') mutate(pick(items, n), n)
  const loop: any = twist === 'cycle' ? { id: 'loop' } : undefined
  const value = reshape(change(items, n).concat(loop ?? []))
  if (loop) loop.owner = value
  if (twist === 'frozen' && !(value instanceof Map || value instanceof Set)) Object.freeze(value)
  const update = (old) => {
    if (twist === 'mutated by the reducer') mutate(value, n)
    if (twist === 'row mutated by the reducer') mutate(pick(items, n), n)
    const stored = twist === 'by the reducer' ? reshape(itemsOf(value)) : value
    return to ? { ...old, [to]: stored, chosen: pick(items, n * 3) } : { ...old }
  }
  return twist === 'in the reducer' ? set(update) : { ...set(update), value }
}

test.each([
  ['all entries are kept', {}],
  ['old entries are folded', { maxMegabytes: 0.15 }],
  ['there could be secrets', { redact: ['password'] }],
  ['there are sanitizers', { stateSanitizer: (it) => ({ ...it }), actionSanitizer: (it) => it }],
])('copies of any kind are recorded and given back as they were: %s', (_, options) => {
  const law = fc.property(fc.array(step, { minLength: 3, maxLength: 12 }), (steps) => {
    const store = storeOf(holder, options, { a: rows(120), b: { ...rows(40) } })
    const states = [store.getState()]
    const expected = steps.map((it) => {
      const action: any = actionOf(it, store.getState(), pick(states, it.n))
      const payload = recorded(action.value)
      store.dispatch(action)
      // An export audits the whole state, so each mutation is put at its own entry.
      store.retrace.export()
      states.push(store.getState())
      return { payload, state: recorded(store.getState()), own: graphOf(store.getState()) }
    })

    const { history } = exported(store)
    for (const id of idsOf(store)) {
      const position = history.positionOf(id)
      const { value }: any = history.entries[position - 1].action
      expect(recorded(value)).toBe(expected[id - 1].payload)
      expect(recorded(history.stateAt(position))).toBe(expected[id - 1].state)
      expect(graphOf(store.retrace.stateAt(id))).toBe(expected[id - 1].own)
    }
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 100) })
})

test('a text is recorded as it was after any edits', () => {
  const piece = fc.constantFrom('', 'a', '😀', '\ud83d', '"\n', 'long '.repeat(300))
  const place = fc.oneof(fc.constantFrom(0, 50_000), fc.nat(40_000))
  const edits = fc.array(fc.tuple(place, fc.nat(200), piece), { minLength: 1, maxLength: 4 })
  const steps = fc.array(fc.tuple(edits, fc.boolean()), { maxLength: 60, size: 'max' })
  const first = fc.constantFrom('a😀'.repeat(12_000), JSON.stringify(rows(1600)))
  const law = fc.property(first, steps, (first, script) => {
    const store = storeOf(holder, {}, { value: first })
    const expected = script.map(([edits, isInAction]) => {
      const value = edits.reduce(
        (old, [at, count, added]) => old.slice(0, at) + added + old.slice(at + count),
        store.getState().value,
      )
      store.dispatch(isInAction ? replace(value) : set(() => ({ value })))
      return value
    })

    const { history } = exported(store)
    expect(idsOf(store).map((id) => (history.stateAt(id) as any).value)).toEqual(expected)
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: 20 })
})
