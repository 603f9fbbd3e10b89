import fc from 'fast-check'
import { expect, test } from 'vitest'
import { applyPatch } from '../../../core/patch/draft.ts'
import { Blame } from '../../../core/query/blame.ts'
import { collect } from '../../../core/query/collector.ts'
import { diffValues, flatten } from '../../../core/query/diff.ts'
import { findDivergence } from '../../../core/query/divergence.ts'
import { parseFilter } from '../../../core/query/filter.ts'
import { Problems } from '../../../core/query/problems.ts'
import { search } from '../../../core/query/search.ts'
import { changeCount } from '../../../core/query/summary.ts'
import { textChanges } from '../../../core/query/text-changes.ts'
import { formatRecording } from '../../../core/recording/format.ts'
import { parseRecording } from '../../../core/recording/recording.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { anyRun, seeded } from '../../support/arbitraries.ts'
import { add, exported, holder, set, storeOf, times } from '../../support/stores.ts'

function recordingOf(states: unknown[]) {
  const store = storeOf(holder, {}, states[0])
  for (const state of states.slice(1)) store.dispatch(set(() => state))
  return exported(store)
}

test('a comparison finds a change exactly when two states differ', () => {
  fc.assert(
    fc.property(anyRun, ({ states }) => {
      for (const state of states)
        expect(!diffValues(states[0], state)).toBe(isEqual(states[0], state))
    }),
    seeded,
  )
})

test('the states around an entry differ just as the whole states do', () => {
  fc.assert(
    fc.property(anyRun, ({ states }) => {
      const { history } = recordingOf(states)
      for (let position = 1; position < states.length; position++) {
        const partial = [...flatten(diffValues(...history.aroundEntry(position)))]
        const before = history.stateAt(position - 1)
        const whole = diffValues(before, applyPatch(before, history.entries[position - 1].patch))
        expect(isEqual(partial, [...flatten(whole)])).toBe(true)
      }
    }),
    seeded,
  )
})

test.each([12, 700])('the changes to a list of up to %i rows rebuild it', (size) => {
  const ids = fc.shuffledSubarray([...Array(size).keys()])
  fc.assert(
    fc.property(ids, ids, (before, after) => {
      const changes =
        diffValues(
          ...([before, after].map((list) => list.map((id) => ({ id }))) as [unknown, unknown]),
        )?.children ?? []
      const left = new Set(changes.map(({ op, key, from }) => (op === 'remove' ? key : from)))
      const rebuilt = before.filter((_, index) => !left.has(index))
      for (const { op, key, after: row } of changes)
        if (op !== 'remove') rebuilt.splice(key as number, 0, (row as any).id)
      expect(rebuilt).toEqual(after)
    }),
    { ...seeded, numRuns: 60 },
  )
})

test('the pieces of a text diff give both texts', () => {
  const text = fc
    .array(fc.constantFrom('one ', 'two', ' ', 'three\n', '😀', '_t'), {
      minLength: 6,
      maxLength: 20,
    })
    .map((words) => words.join(''))
  fc.assert(
    fc.property(text, text, (a, b) => {
      const [before, after] = [a, b].map((it) => `${'a long start '.repeat(9)}${it} and an end`)
      const without = (op: string) =>
        textChanges(before, after)!
          .flatMap((piece) => (piece.op === op ? [] : piece.text))
          .join('')
      expect([without('add'), without('remove')]).toEqual([before, after])
    }),
    seeded,
  )
})

test('blame follows a row through any inserts, removals and reorders', () => {
  const step = fc.tuple(fc.constantFrom('insert', 'remove', 'reverse', 'edit', 'edit'), fc.nat(9))
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
      const states = [[{ id: 0, qty: 0 }]]
      for (const [index, [name, n]] of steps.entries()) {
        const rows = states.at(-1)!
        const at = n % rows.length
        if (name === 'insert') states.push(rows.toSpliced(at, 0, { id: index + 1, qty: 0 }))
        else if (name === 'remove' && rows.length > 1) states.push(rows.toSpliced(at, 1))
        else
          states.push(
            name === 'reverse' ? rows.toReversed() : rows.with(at, { ...rows[at], qty: n }),
          )
      }
      const { history } = recordingOf(states)
      for (const [index, { id }] of states.at(-1)!.entries()) {
        const values = states.map((rows) => rows.find((row) => row.id === id)?.qty)
        const expected = values.flatMap((qty, at) =>
          at > 0 && qty !== values[at - 1] ? [[at, qty]] : [],
        )
        const blame = collect(history, new Blame(history, [index, 'qty']))
        expect(blame.hits.map((hit) => [hit.entry.id, blame.valueOf(hit)])).toEqual(expected)
      }
    }),
    seeded,
  )
})

test('blame sees through a replaced parent, and lists a removal', () => {
  const { history } = recordingOf([
    {},
    { user: { name: 'a' } },
    { user: null },
    { user: { name: 'a' } },
    { user: { name: 'a', age: 1 } },
    {},
  ])
  expect(
    collect(history, new Blame(history, ['user', 'name'])).hits.map(({ entry }) => entry.id),
  ).toEqual([1, 2, 3, 5])
})

test.each([
  ['', [1, 2, 3, 4]],
  ['TIM', [2]],
  ['a* t*s', [1, 2, 4]],
  ['-add -"boom"', [2]],
  ['is:error', [3]],
  ['is:noop', [3, 4]],
  ['add changed:n', [1]],
  ['has:77', [2]],
])('the filter %j keeps %j', (query, ids) => {
  const store = storeOf(undefined, { shouldCatchErrors: true })
  for (const action of [add(1), times(77), { type: 'boom' }, add(0)]) store.dispatch(action)
  const { history } = exported(store)
  const matches = parseFilter(query, history)
  expect(
    history.entries.filter((entry, index) => matches(entry, index + 1)).map(({ id }) => id),
  ).toEqual(ids)
})

test('search finds keys and values in any case, in collections and at each shared place, and ends on a cycle', () => {
  const shared = { street: 'Hauptstraße' }
  const state: any = {
    STRASSE: 1,
    list: [shared, shared],
    tags: new Map([['k', new Set(['strasse'])]]),
  }
  state.self = state
  expect([...search(state, 'Straße')].flatMap((found) => found?.path.join('.') ?? [])).toEqual([
    'STRASSE',
    'list.0.street',
    'list.1.street',
    'tags.k.0',
  ])
})

test('each kind of problem is reported once, with its entry and path', () => {
  const rows = () => Array.from({ length: 300 }, (_, id) => ({ id }))
  const live = recordingOf([
    { rows: rows() },
    { rows: rows() },
    { a: [NaN, NaN] },
    { when: new Date(0) },
  ])
  const notes = [{ error: new Error('no') }, { duration: 80 }, { differs: true }, { differs: true }]
  const steps = notes.map((note, index) => ({
    entry: { id: index + 1, time: 0, action: { type: 't' }, ...note },
    state: 0,
  }))
  const noted = parseRecording(formatRecording(live.header, 0, steps))
  const found = [live, noted].flatMap((it) => collect(it.history, new Problems(it)).all)
  expect(found.map(({ kind, entry, path }) => [kind, entry!.id, path])).toEqual([
    ['nan', 2, ['a', 0]],
    ['unserialisable', 3, ['when']],
    ['equal-copy', 1, ['rows']],
    ['error', 1, undefined],
    ['slow', 2, undefined],
  ])
})

test('two runs diverge at their start, at a result, or where one ends', () => {
  const between = (a: number[], b: number[]) =>
    findDivergence(recordingOf(a).history, recordingOf(b).history)
  expect([
    between([1], [2]),
    between([1, 2, 3], [1, 2, 4]),
    between([1], [1, 2]),
    between([1, 2], [1, 2]),
  ]).toEqual([
    { position: 0, kind: 'start' },
    { position: 2, kind: 'result' },
    { position: 1, kind: 'end' },
    undefined,
  ])
})

test('a list that is set whole counts as a change of each of its rows', () => {
  const rows = Array.from({ length: 400 }, (_, id) => ({ id }))
  const { entries } = recordingOf([{ rows: [] }, { rows }]).history
  expect(changeCount(entries[0].patch)).toBe(400)
})
