import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Blame } from '../../../core/query/blame.ts'
import { changedAt } from '../../../core/query/changed.ts'
import { collect } from '../../../core/query/collector.ts'
import { Problems } from '../../../core/query/problems.ts'
import { lookUp } from '../../../core/text/keys.ts'
import { formatPath, parsePath } from '../../../core/text/path.ts'
import { MISSING } from '../../../core/values/path.ts'
import { seeded } from '../../support/arbitraries.ts'
import { blamed, diffAt, historyOf, kept, linesAt } from '../../support/queries.ts'
import { exported, holder, set, storeOf } from '../../support/stores.ts'

const at = (state: unknown, path: string) => lookUp(state, parsePath(path))

describe('a list without ids', () => {
  const anyLists = fc.array(fc.array(fc.nat(5), { maxLength: 6 }), { minLength: 2, maxLength: 6 })
  const sharedOf = (make: (n: number) => unknown) => {
    const rows = Array.from({ length: 6 }, (_, n) => make(n))
    return (n: number) => rows[n]
  }
  const check = (rowOf: (n: number) => unknown, law: (history, states: unknown[]) => void) =>
    fc.assert(
      fc.property(anyLists, fc.boolean(), (lists, inPayload) => {
        const states = lists.map((list) => ({ v: list.map(rowOf) }))
        law(historyOf(states, inPayload), states)
      }),
      { ...seeded, numRuns: 40 },
    )
  const objects: [string, (n: number) => unknown][] = [
    ['new objects', (n) => ({ n, odd: n % 2 })],
    ['the same objects', sharedOf((n) => ({ n, odd: n % 2 }))],
    ['lists', (n) => [{ n: n % 2 }, { n }]],
  ]
  /** The lines of an entry's diff that give a value, take one or change one. */
  const edits = (history, position: number) =>
    diffAt(history, position).filter(({ op }) => op !== 'move')

  test.each(objects)('of %s: each path in the diff finds its entry', (_, rowOf) => {
    check(rowOf, (history, states) => {
      for (let position = 1; position < states.length; position++) {
        for (const { op, path } of edits(history, position)) {
          const typed = formatPath(path)
          // A row within a row that moved was removed from under the old index.
          if (op === 'remove' && path.length > 2) continue
          expect(blamed(history, typed, position - Number(op === 'remove'))).toContain(position)
          expect(kept(history, `changed:${typed}`)).toContain(position)
        }
      }
    })
  })

  test.each(objects)('of %s: blame lists no entry whose diff leaves the row alone', (_, rowOf) => {
    check(rowOf, (history, states) => {
      for (const [anchor, index] of [...states.keys()].flatMap((at) => [
        [at, 0],
        [at, 2],
      ])) {
        if (at(states[anchor], `v[${index}]`) === MISSING) continue
        for (const hit of collect(history, new Blame(history, ['v', index], anchor)).hits)
          expect(edits(history, hit.position).map(({ path }) => path[1])).toContain(hit.path[1])
      }
    })
  })

  test.each<[string, (n: number) => unknown]>([
    ['new Dates', (n) => new Date(n)],
    ['the same Dates', sharedOf((n) => new Date(n))],
  ])('of %s goes by index', (_, rowOf) => {
    check(rowOf, (history, states) => {
      const changes = states.flatMap((state, index) =>
        index > 0 && changedAt(states[index - 1], state, ['v', 1]) ? index : [],
      )
      expect([blamed(history, 'v[1]'), kept(history, 'changed:v[1]')]).toEqual([changes, changes])
    })
  })
})

describe("a Map's keys", () => {
  test.each([false, true])('that read alike are removed one by one', (isCopied) => {
    const entries = ['a', 'b', 'c'].map((value) => [{ x: 1 }, value] as const)
    for (const [index, [, value]] of entries.entries()) {
      const after = new Map(entries.toSpliced(index, 1))
      const history = historyOf([new Map(entries), isCopied ? structuredClone(after) : after])
      expect(diffAt(history, 1).map(({ op, before }) => [op, before])).toEqual([['remove', value]])
    }
  })

  test.each([true, null, undefined, NaN, 1n])('%o and its text are two', (key) => {
    const text = typeof key === 'bigint' ? `${key}n` : String(key)
    const states = [
      [[key, 1]],
      [
        [key, 1],
        [text, 5],
      ],
      [
        [key, 2],
        [text, 5],
      ],
      [[text, 5]],
    ]
    const history = historyOf(states.map((entries) => new Map(entries as any)))
    expect([at(history.stateAt(2), `[${text}]`), at(history.stateAt(2), `["${text}"]`)]).toEqual([
      2, 5,
    ])
    expect(at(history.latest, `[${text}]`)).toBe(MISSING)
    expect(blamed(history, `[${text}]`)).toEqual([2, 3])
    expect([1, 2, 3].map((position) => linesAt(history, position))).toEqual([
      [`add ${formatPath([text])}`],
      [`replace [${text}]`],
      [`remove [${text}]`],
    ])
  })
})

describe('paths lead into', () => {
  test('a typed array', () => {
    const before = new Float32Array(500)
    const history = historyOf([before, before.with(400, 1.5), new Float32Array(2)])
    expect(diffAt(history, 1)).toEqual([{ op: 'replace', path: [400], before: 0, after: 1.5 }])
    expect(linesAt(history, 2)).toEqual(['replace '])
    const paths = ['[400]', '[1]', '[2]', 'length']
    expect(paths.map((path) => blamed(history, path))).toEqual([[1, 2], [], [2], [2]])
  })

  test('a URL', () => {
    const urls = ['http://a.test/x', 'http://a.test/y', 'http://a.test/y?q=1']
    const history = historyOf(urls.map((url) => ({ v: new URL(url) })))
    const paths = ['v.pathname', 'v.searchParams.q', 'v.host']
    expect(paths.map((path) => at(history.latest, path))).toEqual(['/y', '1', 'a.test'])
    expect(paths.map((path) => blamed(history, path))).toEqual([[1], [2], []])
    expect(linesAt(history, 2)).toEqual(['replace v', 'replace v.search'])
  })
})

describe('problems', () => {
  function problemsOf(start: unknown, ...updates: ((state: any) => unknown)[]) {
    const store = storeOf(holder, {}, start)
    for (const update of updates) store.dispatch(set(update))
    const recording = exported(store)
    const { all } = collect(recording.history, new Problems(recording))
    return all.filter(({ kind }) => kind !== 'slow')
  }
  class Box {
    n = NaN
  }

  test.each([
    [new Map([['a', NaN]]), 'v.a'],
    [new Set([{ n: NaN }]), 'v[0].n'],
    [new Box(), 'v.n'],
  ])('find the NaN within a new %o', (v, path) => {
    expect(problemsOf({}, () => ({ v }))[0]!.title).toBe(`NaN entered the state at ${path}`)
  })

  test('count a NaN once, however its row is copied and moved', () => {
    const problems = problemsOf(
      {},
      () => ({ v: [{ n: 1 }, { n: 2 }, { n: NaN }] }),
      ({ v }) => ({ v: structuredClone(v.slice(1)) }),
      ({ v }) => ({ v: structuredClone(v.toReversed()) }),
    )
    expect(problems.map(({ kind, count }) => [kind, count])).toEqual([['nan', 1]])
  })

  test.each<[unknown, (value: any) => unknown]>([
    [new Date(0), (date) => date.setTime(5)],
    [new URL('http://a.test/'), (url) => (url.pathname = '/new')],
    [new Headers(), (headers) => headers.set('a', '1')],
  ])('do not say that a mutated %o entered the state', (v, mutate) => {
    const problems = problemsOf({ v }, (state) => (mutate(state.v), { ...state }))
    expect(problems.map(({ kind }) => kind)).toEqual(['mutation'])
  })
})
