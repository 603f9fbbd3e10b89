import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Blame } from '../../../core/query/blame.ts'
import { changedAt } from '../../../core/query/changed.ts'
import { collect } from '../../../core/query/collector.ts'
import { findDivergence } from '../../../core/query/divergence.ts'
import { PathSeries } from '../../../core/query/series.ts'
import { summaryAt } from '../../../core/query/summary.ts'
import { lookUp } from '../../../core/text/keys.ts'
import { formatPath, parsePath } from '../../../core/text/path.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { MISSING } from '../../../core/values/path.ts'
import { anyRun, seeded } from '../../support/arbitraries.ts'
import { blamed, diffAt, historyOf, kept, linesAt } from '../../support/queries.ts'

describe('against a model that reads every state', () => {
  /** The model's own meaning of "the same": this text is. */
  const text = (value: unknown) =>
    JSON.stringify(value, (_, it) =>
      it instanceof Map ? { map: [...it] } : it instanceof Set ? { set: [...it] } : it,
    )
  const changesOf = (values: unknown[]) =>
    values.flatMap((value, at) => (at > 0 && text(value) !== text(values[at - 1]) ? at : []))

  const first = () => ({
    pos: [0, 1],
    tags: ['a', 'b', 'a'],
    rows: [-1, 0, 1, 2].map((id) => ({ id, qty: 0, marks: [0] })),
    notes: [{ text: 'x' }, { text: 'y' }],
    user: { name: 'a', address: { zip: 1 } } as any,
    byKey: new Map<unknown, any>([
      ['a', { n: 0 }],
      [true, { n: 0 }],
      [{ x: 1 }, { n: 0 }],
    ]),
    seen: new Set([0, 1]),
  })
  type State = ReturnType<typeof first>

  const moved = (list, from, to) =>
    list.length
      ? list.toSpliced(from % list.length, 1).toSpliced(to, 0, list[from % list.length])
      : []
  const edited = (list, at, edit) => list.map((it, index) => (index === at ? edit(it) : it))
  const updates: ((state: State, a: number, b: number, serial: number) => Partial<State>)[] = [
    () => ({}),
    (state) => structuredClone(state),
    (state, a) => {
      const key = Object.keys(state)[a]
      return { [key]: structuredClone(state[key]) }
    },
    ({ pos }) => ({ pos: pos.map((it) => it + 1) }),
    (_, a, b) => ({ pos: [a, b] }),
    ({ tags }, a, b) => ({ tags: tags.toSpliced(a, 0, 'abcd'[b]) }),
    ({ tags }, a) => ({ tags: tags.toSpliced(a, 1) }),
    ({ tags }, a, b) => ({ tags: moved(tags, a, b) }),
    ({ rows }, a, b, id) => ({ rows: rows.toSpliced(a, 0, { id, qty: b, marks: [] }) }),
    ({ rows }, a) => ({ rows: rows.toSpliced(a, 1) }),
    ({ rows }, _, qty, id) => ({ rows: [...rows.slice(1), { id, qty, marks: [] }] }),
    ({ rows }, _, qty, id) => ({ rows: [{ id, qty, marks: [] }, ...rows.slice(0, -1)] }),
    ({ rows }, a, b) => ({ rows: moved(rows, a, b) }),
    ({ rows }, a, b) => ({ rows: structuredClone(moved(rows, a, b)) }),
    ({ rows }, a, qty) => ({ rows: edited(rows, a, (row) => ({ ...row, qty })) }),
    ({ rows }, a, qty) => ({ rows: edited(rows, a, (row) => ({ ...row, qty })).reverse() }),
    ({ rows }, a, b) => ({
      rows: edited(rows, a, (row) => ({ ...row, marks: [b, ...row.marks] })),
    }),
    ({ notes }, _, __, serial) => ({ notes: [...notes, { text: `new ${serial}` }] }),
    ({ notes }) => ({ notes: notes.slice(0, -1) }),
    ({ notes }, a, _, serial) => ({ notes: edited(notes, a, () => ({ text: `edit ${serial}` })) }),
    (_, a, zip) => ({ user: a === 0 ? null : { name: 'ab'[a % 2], address: { zip } } }),
    ({ user }) => ({ user: user && { address: user.address, name: user.name } }),
    ({ byKey }, a, n) => ({ byKey: new Map(byKey).set(['a', 'b', true, 7][a], { n }) }),
    ({ byKey }, a, n) => ({ byKey: new Map(edited([...byKey], a, ([key]) => [key, { n }])) }),
    ({ byKey }, a) => ({ byKey: new Map([...byKey].toSpliced(a, 1)) }),
    ({ byKey }) => ({ byKey: new Map([...byKey].reverse()) }),
    ({ seen }, a) => ({ seen: new Set(seen).add(a) }),
    ({ seen }, a) => ({ seen: new Set([...seen].filter((it) => it !== a)) }),
  ]
  const step = fc.tuple(fc.nat(updates.length - 1), fc.nat(3), fc.nat(3), fc.boolean())
  const anyStates = fc.array(step, { maxLength: 25, size: 'max' }).map((steps) => {
    const states = [first()]
    for (const [index, [which, a, b, isWide]] of steps.entries()) {
      const state = states.at(-1)!
      // Some entries change enough for the summary to count rather than name.
      const others =
        isWide && a === b
          ? { pos: [index, b], user: { name: `${index}`, address: { zip: index } } }
          : {}
      states.push({ ...state, ...others, ...updates[which](state, a, b, index + 3) })
    }
    return states
  })

  const readers: Record<string, (state: State) => unknown> = {
    '': (state) => state,
    pos: ({ pos }) => pos,
    'pos[0]': ({ pos }) => pos[0],
    'pos.1': ({ pos }) => pos[1],
    'tags[1]': ({ tags }) => tags[1],
    'tags[3]': ({ tags }) => tags[3],
    'tags.length': ({ tags }) => tags.length,
    rows: ({ rows }) => rows,
    'rows.length': ({ rows }) => rows.length,
    'notes[1]': ({ notes }) => notes[1],
    'notes[2].text': ({ notes }) => notes[2]?.text,
    'notes[0].text.length': ({ notes }) => notes[0]?.text.length,
    user: ({ user }) => user,
    'user.address.zip': ({ user }) => user?.address.zip,
    byKey: ({ byKey }) => byKey,
    'byKey.size': ({ byKey }) => byKey.size,
    'byKey.a': ({ byKey }) => byKey.get('a'),
    'byKey[7].n': ({ byKey }) => byKey.get(7)?.n,
    'byKey[true].n': ({ byKey }) => byKey.get(true)?.n,
    'byKey["{ x: 1 }"].n': ({ byKey }) => [...byKey].find(([key]: any) => key.x === 1)?.[1].n,
    seen: ({ seen }) => seen,
    'seen[1]': ({ seen }) => [...seen][1],
    'seen.size': ({ seen }) => seen.size,
  }

  const check = (law: (states: State[], history) => void) =>
    fc.assert(
      fc.property(anyStates, fc.boolean(), (states, inPayload) =>
        law(states, historyOf(states, inPayload)),
      ),
      { ...seeded, numRuns: 100 },
    )

  test('blame, changed:, watches and break on change find the same entries', () => {
    check((states, history) => {
      for (const [typed, read] of Object.entries(readers)) {
        const path = parsePath(typed)
        const values = states.map(read)
        const expected = changesOf(values)
        const blame = collect(history, new Blame(history, path))
        const numbers = values.map((it) => (typeof it === 'number' ? it : undefined))
        expect({
          typed,
          blame: blame.hits.map((hit) => [hit.position, text(blame.valueOf(hit))]),
          filter: kept(history, `changed:${typed}`),
          watch: collect(history, new PathSeries(history, path)).points,
          breaks: states.flatMap((it, at) => (at && changedAt(states[at - 1], it, path) ? at : [])),
        }).toEqual({
          typed,
          blame: expected.map((at) => [at, text(values[at])]),
          filter: expected,
          watch: [0, ...changesOf(numbers)].map((at) => ({ position: at, value: numbers[at] })),
          breaks: expected,
        })
      }
    })
  })

  test('blame goes along with a row, from whichever state it is asked', () => {
    check((states, history) => {
      for (const anchor of [0, states.length >> 1, states.length - 1]) {
        for (const [index, { id }] of states[anchor].rows.entries()) {
          const rows = states.map((state) => state.rows.find((row) => row.id === id))
          expect(blamed(history, `rows[${index}]`, anchor)).toEqual(changesOf(rows))
          expect(blamed(history, `rows[${index}].marks.length`, anchor)).toEqual(
            changesOf(rows.map((row) => row?.marks.length)),
          )
        }
      }
    })
  })

  test('the diff, the summary and is:noop name the same branches', () => {
    check((states, history) => {
      const changing = changesOf(states)
      expect(kept(history, '-is:noop')).toEqual(changing)
      for (let at = states.length - 1; at > 0; at--) {
        const branches = Object.keys(states[at]).filter(
          (key) => text(states[at][key]) !== text(states[at - 1][key]),
        )
        expect([...new Set(diffAt(history, at).map(({ path }) => path[0]))]).toEqual(branches)
        const summary = summaryAt(history, at)
        for (const [, count, key] of summary.matchAll(/(\d+) in (\w+)/g))
          expect(diffAt(history, at).filter(({ path }) => path[0] === key)).toHaveLength(+count)
        const named = summary
          .split(', ')
          .map((part) => parsePath(part.replace(/^\d+ in |no change/, ''))[0])
        expect([...new Set(named)]).toEqual(changing.includes(at) ? branches : [undefined])
      }
    })
  })

  test('two runs diverge where their states first differ, however each was recorded', () => {
    fc.assert(
      fc.property(anyStates, anyStates, fc.nat(25), (states, others, shared) => {
        const own = states.map((it, at) => structuredClone(at <= shared ? it : (others[at] ?? it)))
        const expected = states.findIndex((it, at) => text(it) !== text(own[at]))
        const found = findDivergence(historyOf(states), historyOf(own, true))
        expect(found?.position ?? -1).toBe(expected)
      }),
      { ...seeded, numRuns: 60 },
    )
  })

  test('values of every kind change for the diff, the summary, blame and is:noop alike', () => {
    fc.assert(
      fc.property(anyRun, fc.boolean(), ({ states }, inPayload) => {
        const history = historyOf(states, inPayload)
        const positions = history.entries.map((_, index) => index + 1)
        const changing = (path) =>
          positions.filter((at) => !isEqual(lookUp(states[at - 1], path), lookUp(states[at], path)))
        const expected = changing([])
        expect(positions.filter((at) => diffAt(history, at).length > 0)).toEqual(expected)
        expect(positions.filter((at) => summaryAt(history, at) !== 'no change')).toEqual(expected)
        expect(kept(history, '-is:noop')).toEqual(expected)
        for (const path of ['a', 'b', 'list', 'list.length'])
          expect(blamed(history, path)).toEqual(changing(parsePath(path)))
      }),
      seeded,
    )
  })
})

describe('a list without ids', () => {
  const kinds = {
    numbers: (n: number) => n,
    objects: (n: number) => ({ name: `row ${n}`, done: false }),
    pairs: (n: number) => [n, n + 1],
  }

  test.each(Object.keys(kinds))('of %s that loses, gains or moves a row shows that', (kind) => {
    const contents = fc.array(fc.nat(5), { minLength: 1, maxLength: 40, size: 'max' })
    const op = fc.constantFrom('remove', 'add', 'move')
    const how = fc.constantFrom('shared', 'payload', 'copied')
    fc.assert(
      fc.property(contents, op, fc.nat(), fc.nat(), how, (contents, op, a, b, how) => {
        const rows = contents.map<unknown>(kinds[kind])
        const next = [...rows]
        const [taken] = op === 'add' ? [kinds[kind](b % 7)] : next.splice(a % rows.length, 1)
        if (op !== 'remove') next.splice(b % rows.length, 0, taken)
        const after = how === 'copied' ? structuredClone(next) : next
        const history = historyOf([{ rows }, { rows: after }], how !== 'shared')
        expect(diffAt(history, 1).map((it) => it.op)).toEqual(isEqual(rows, next) ? [] : [op])
      }),
      seeded,
    )
  })

  test('shows a removal beside an edit as those two', () => {
    const rows = ['a', 'b', 'c', 'd'].map((name) => ({ name, size: name.repeat(2), done: false }))
    const after = structuredClone([rows[0], { ...rows[2], done: true }, rows[3]])
    expect(linesAt(historyOf([rows, after], true))).toEqual(['remove [1]', 'replace [1].done'])
  })

  test.each([false, true])('that slides keeps the history of each row apart', (inPayload) => {
    const log = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((n) => ({ n }))
    const states = [0, 1, 2, 3, 4].map((start) => log.slice(start, start + 5))
    const history = historyOf(states, inPayload)
    expect([blamed(history, '[2].n'), blamed(history, '[1].n', 0)]).toEqual([[2], [2]])
  })

  test('is blamed row by row when it comes whole in the payload', () => {
    const [a, b, edited] = [{ n: 1 }, { n: 2 }, { n: 3 }]
    const states = [[a, b], [a, edited], [edited]].map((it) => structuredClone(it))
    expect(blamed(historyOf(states, true), '[0].n')).toEqual([1])
  })

  test.each([
    [[0, 1], [1, 2], '[0]', ['replace [0]', 'replace [1]']],
    [[[0], [1]], [[1], [2]], '[0][0]', ['replace [0][0]', 'replace [1][0]']],
  ])('that goes from %j to %j changed in place', (before, after, path, lines) => {
    const history = historyOf([before, after])
    expect([linesAt(history), blamed(history, path)]).toEqual([lines, [1]])
  })
})

describe("a Map's entries", () => {
  const long = (last: number) => ({ text: 'x'.repeat(200), last })

  test.each([
    [true, false, ['add m.false', 'remove m.true']],
    [{ x: 1 }, { x: 2 }, ['add m["{ x: 2 }"]', 'remove m["{ x: 1 }"]']],
    [null, 1n, ['add m["1n"]', 'remove m.null']],
  ])('go by their keys, when %o gives way to %o', (before, after, lines) => {
    const states = [before, after].map((key) => ({ m: new Map([[key, 1]]) }))
    expect(linesAt(historyOf(states))).toEqual(lines)
  })

  test('stay apart when their keys read alike', () => {
    const keys = ['true', true, { x: 1 }, { x: 1 }, long(1), long(2)]
    const states = [0, 1].map((n) => new Map(keys.map((key, index) => [key, index * 2 + n])))
    const changes = diffAt(historyOf(states), 1)
    expect(changes.map(({ path }) => lookUp(states[1], parsePath(formatPath(path))))).toEqual([
      1, 3, 5, 7, 9, 11,
    ])
    expect(lookUp(states[1], ['false'])).toBe(MISSING)
  })
})
