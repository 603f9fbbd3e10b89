import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffValues, flatten } from '../../../core/query/diff.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { entryBody, recordingText } from '../../../core/recording/records.ts'
import { TooLargeValues } from '../../../core/recording/too-large.ts'
import { RecordWriter } from '../../../core/recording/writer.ts'
import { preview } from '../../../core/text/preview.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { Opaque } from '../../../core/values/opaque.ts'

const LIMIT = 10_000

type Step = (state: any) => unknown

let lastId = 0
const rowsOf = (count: number) =>
  Array.from({ length: count }, () => ({ id: ++lastId, text: 'x'.repeat(20) }))
const isMarked = (value: unknown) => value instanceof Opaque && value.type === 'too-large'

/** With `forgets`, each entry has a writer that knows of no earlier mark. */
function write(
  base: unknown,
  steps: Step[],
  { copies = false, forgets = false, action = {} } = {},
) {
  const newWriter = () =>
    new RecordWriter({ tooLarge: new TooLargeValues(LIMIT), isEqual: copies ? isEqual : undefined })
  let writer = newWriter()
  const states = [base]
  // As in an app, entries come before the base has been written.
  const slices = writer.baseInSlices({ state: base, time: 0 })
  const bodies: string[] = []
  for (const step of steps) {
    const before = states.at(-1)
    const after = copies ? structuredClone(step(before)) : step(before)
    const entry = { id: states.push(after) - 1, time: 0, action: { type: 'step', ...action } }
    const { text } = writer.entry(entry, before, after)
    expect(Buffer.byteLength(text)).toBeLessThan(LIMIT + 100)
    bodies.push(entryBody(text))
    if (forgets) writer = newWriter()
  }
  bodies.unshift([...slices].join(''))
  expect(Buffer.byteLength(bodies[0]!)).toBeLessThanOrEqual(LIMIT)
  const header = { session: 'run', app: 'app', started: 0, can: [] }
  return { states, history: parseRecording(recordingText(header, bodies)).history as any }
}

const load: Step = (state) => ({ ...state, rows: rowsOf(500) })
const editRow: Step = (state) => ({ ...state, rows: state.rows.with(3, { id: ++lastId }) })
const select: Step = (state) => ({ ...state, selected: state.rows[7] })

test('an entry just under the limit is whole, and one just over it is marked', () => {
  const latestWith = (length: number) =>
    write({}, [() => ({ box: ['x'.repeat(length)] })]).history.latest
  const frame = '"action":{"type":"step"},"patch":{"o":["box",[[""]]]}'.length
  expect(latestWith(LIMIT - frame).box).toHaveLength(1)
  expect(preview(latestWith(LIMIT - frame + 1))).toBe('{ box: too large: 10 KB, limit 10 KB }')
})

test('a first state just under the limit is whole, and one just over it is marked', () => {
  const baseWith = (length: number) => write({ box: ['x'.repeat(length)] }, []).history.latest
  const frame = '"kind":"base","time":0,"state":{"box":[""]}'.length
  expect(baseWith(LIMIT - frame).box).toHaveLength(1)
  expect(preview(baseWith(LIMIT - frame + 1))).toBe('{ box: too large: 10 KB, limit 10 KB }')
})

test.each<[string, unknown]>([
  ['rows', rowsOf(500)],
  ['long numbers', Array.from({ length: 600 }, (_, at) => -1 / (at + 3))],
  ['escapes', ['\0'.repeat(1700)]],
  ['keys', { ['語'.repeat(3400)]: 1 }],
  ['a buffer', new Uint8Array(8000)],
  ['dates', rowsOf(300).map(({ id }) => new Date(id))],
  ['an error', Object.assign(new Error('no'), { stack: '', body: 'x'.repeat(LIMIT) })],
])('a first state with too much in %s is marked, and its entries are whole', (_, large) => {
  const { history } = write({ large, n: 0 }, [(state) => ({ ...state, n: 1 })])
  expect(preview(history.latest)).toMatch(/^\{ large: too large: 1?\d+ KB, limit 10 KB, n: 1 \}$/)
})

test('each of several large parts of a first state is marked, in the selectors too', () => {
  const state = { a: rowsOf(500), b: rowsOf(400), n: 1 }
  const writer = new RecordWriter({ tooLarge: new TooLargeValues(LIMIT) })
  const text = writer.base(state, 0, { a: state.a, copy: rowsOf(300), n: 1 })
  expect(text.replace(/\{"\$r":"too-large"[^}]*\}/g, '#')).toBe(
    '"kind":"base","time":0,"selectors":{"a":#,"copy":#,"n":1},"state":{"a":#,"b":#,"n":1}',
  )
})

test.each<[string, Step]>([
  ['a new list', load],
  ['rows that are appended', (state) => ({ ...state, rows: [...state.rows, ...rowsOf(500)] })],
  ['a table', (state) => ({ ...state, rows: { ...rowsOf(500) } })],
  ['a Map', (state) => ({ ...state, rows: new Map(rowsOf(500).entries()) })],
  ['buffers', (state) => ({ ...state, rows: rowsOf(50).map(() => new Uint8Array(300)) })],
])('of %s, the list alone is marked', (_, step) => {
  const { history } = write({ shop: { rows: rowsOf(2), n: 0 } }, [
    ({ shop }) => ({ shop: step({ ...shop, n: 1 }) }),
  ])
  expect(preview(history.latest.shop)).toMatch(/^\{ rows: too large: \d+ KB, limit 10 KB, n: 1 \}$/)
})

test.each([false, true])(
  'a later change shows, and a part that leaves is whole (copies: %s)',
  (copies) => {
    const shrink: Step = (state) => ({ ...state, rows: state.rows.slice(0, 9) })
    const steps = [load, select, editRow, shrink, editRow, select]
    const { history, states } = write({}, steps, { copies })
    const changedAt = (position: number) =>
      [...flatten(diffValues(history.stateAt(position - 1), history.stateAt(position)))].map(
        ({ path }) => path.join('.'),
      )
    expect([2, 3, 4].map(changedAt)).toEqual([['selected'], ['rows'], ['rows']])
    expect(history.stateAt(2).selected).toEqual((states[2] as any).selected)
    expect(history.latest).toEqual(states.at(-1))
    if (!copies) expect(history.latest.selected).toBe(history.latest.rows[7])
  },
)

test('a reader never makes up the inside of a marked value, whatever the patch says', () => {
  const { history } = write({}, [load, editRow, select], { forgets: true })
  expect([history.latest.rows, history.latest.selected].map(isMarked)).toEqual([true, true])
  expect(isEqual(history.stateAt(1).rows, history.stateAt(2).rows)).toBe(false)
})

test('a state that has grown past the limit is marked where it is written whole', () => {
  const writer = new RecordWriter({ tooLarge: new TooLargeValues(LIMIT) })
  let state = { rows: [] as object[], n: 1 }
  writer.base(state, 0)
  for (let id = 1; id <= 4; id++) {
    const before = state
    state = { ...state, rows: [...state.rows, ...rowsOf(100)] }
    const { text } = writer.entry({ id, time: 0, action: { type: 'add' } }, before, state)
    expect(text).not.toContain('too large')
  }
  const [gap, base] = [writer.gap(4, 0, structuredClone(state)), writer.base(state, 0)]
  expect(gap).toMatch(/"state":\{"rows":\{[^{]*too large: about 1\d KB[^{]*\},"n":1\}$/)
  expect(base).toMatch(/"state":\{"rows":\{[^{]*too large: 1\d KB[^{]*\},"n":1\}$/)
})

test('an action keeps its type and its small fields', () => {
  const actionOf = (action: object) =>
    preview(write(0, [() => 1], { action }).history.entries[0].action, 200)
  expect(actionOf({ payload: rowsOf(500), page: 2 })).toMatch(/"step", payload: too large.*page: 2/)
  expect(actionOf({ ...rowsOf(500) })).toMatch(/^\{ type: "step", payload: too large[^:]*:[^:]*\}$/)
})

test('after any steps, a reader has each value either as it was or as a label', () => {
  const list = fc.constantFrom('a', 'b')
  const change = (to: (rows: any[], state: any) => unknown) =>
    list.map((key): Step => (state) => ({ ...state, [key]: to(state[key], state) }))
  const step = fc.oneof(
    ...[5, 150, 500].map((count) => change((rows) => [...rows, ...rowsOf(count)])),
    change((rows) => rows.map((row, at) => (at === 1 ? { ...row, text: `${++lastId}` } : row))),
    change((rows) => rows.map((row) => ({ ...row }))),
    change((rows) => rows.slice(0, 40)),
    change((rows) => rows.toReversed()),
    change((_, { a }) => a),
    change((_, { b }) => b.filter(({ id }) => id % 3)),
    list.map((key): Step => (state) => ({ ...state, selected: state[key][1] })),
  )
  const steps = fc.array(step, { maxLength: 10, size: 'max' })
  fc.assert(
    fc.property(steps, fc.boolean(), fc.constantFrom(0, 500), (steps, copies, count) => {
      const { history, states } = write({ a: rowsOf(count), b: [] }, steps, { copies })
      states.forEach((state: any, position) => {
        const read = history.stateAt(position)
        for (const key of ['a', 'b', 'selected']) {
          const mayBeMarked = key !== 'selected' && state[key].length > 40
          if (!mayBeMarked || !isMarked(read[key])) expect(read[key]).toEqual(state[key])
        }
      })
    }),
    { numRuns: 150 },
  )
})

test('a table that a response fills anew is written as edits if both would not fit', () => {
  const data = rowsOf(1000)
  const before = { rows: data.map((row) => ({ ...row })) }
  const after = { rows: data.map((row, at) => ({ ...row, text: at ? row.text : 'new' })) }
  const limit = JSON.stringify(data).length * 1.5
  const writer = new RecordWriter({ tooLarge: new TooLargeValues(limit) })
  const base = writer.base(before, 0)
  const { text } = writer.entry({ id: 1, time: 0, action: { type: 'loaded', data } }, before, after)
  const header: any = { session: 'a', app: 'a', started: 0, can: [] }
  const { history } = parseRecording(recordingText(header, [base, entryBody(text)]))
  expect([history.entries[0].action.data, history.latest]).toEqual([data, after])
})
