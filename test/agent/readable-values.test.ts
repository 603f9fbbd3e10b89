import { expect, test } from 'vitest'
import { applyPatch } from '../../core/patch/draft.ts'
import { preview } from '../../core/text/preview.ts'
import { toSource } from '../../core/text/source.ts'
import { decode } from '../../core/values/decode.ts'
import { encode } from '../../core/values/encode.ts'
import { isAlike, isEqual } from '../../core/values/equal.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'
import { diffAt, diffOf, historyOf, recorded } from '../support/values.ts'

class Price {
  #cents
  currency = 'EUR'
  constructor(cents) {
    this.#cents = cents
  }
  toJSON(): unknown {
    return (this.#cents / 100).toFixed(2)
  }
}

class Account {
  #balance
  owner = 'Ann'
  constructor(balance) {
    this.#balance = balance
  }
  covers(sum) {
    return this.#balance >= sum
  }
}

class Stock {
  #count
  item = 'tea'
  constructor(count) {
    this.#count = count
  }
  toJSON() {
    return { count: this.#count }
  }
}

function formOf(...entries) {
  const form = new FormData()
  for (const [name, value] of entries) form.append(name, value)
  return form
}

const file = (name) => new File(['abc'], name, { lastModified: 1 })

test.each([
  [file('cat.png'), 'File { name: "cat.png", size: 3, type: "", lastModified: 1 }'],
  [new Blob(['ab'], { type: 'text/csv' }), 'Blob { size: 2, type: "text/csv" }'],
  [new Response('no', { status: 401 }), 'Response { status: 401,'],
  [new Request('https://a.test/b', { method: 'PUT' }), '{ method: "PUT", url: "https://a.test/b"'],
  [new Headers({ Accept: 'text/csv' }), 'Headers { accept: "text/csv" }'],
  [new URLSearchParams('a=1&b=2&a=3'), 'URLSearchParams { a: ["1", "3"], b: "2" }'],
  [formOf(['__proto__', 'x'], ['f', file('a.txt')]), '{ __proto__: "x", f: File { name: "a.txt"'],
  [AbortSignal.abort('late'), 'AbortSignal { aborted: true, reason: "late" }'],
  [new AbortController(), 'AbortController { signal: AbortSignal { aborted: false } }'],
  [new Float32Array([1.5, -2]), 'Float32Array(2) [1.5, -2]'],
  [new BigInt64Array([1n, 2n, 3n]).subarray(1), 'BigInt64Array(2) [2n, 3n]'],
  [new Price(1999), 'Price 19.99'],
  [new Stock(4), 'Stock { count: 4, item: "tea" }'],
])('value %# shows what tells it from another, and equals its recording', (value, shown) => {
  expect(preview(recorded(value))).toContain(shown)
  expect(isEqual(recorded(value), value)).toBe(true)
})

test('a readable value has its fields beneath, and is known for a stand-in', () => {
  const price = recorded(new Price(1999))
  expect([{ ...price }, String(price), JSON.stringify(price)]).toEqual([
    { currency: 'EUR' },
    '19.99',
    '"19.99"',
  ])
  expect(toSource(price)).toBe("/* Price 19.99 */ { currency: 'EUR' }")
  expect(findPlaceholder({ price })).toEqual({ path: ['price'], what: 'a stand-in for Price' })
  expect(recorded(new CustomEvent('sold', { detail: { id: 7 } })).detail).toEqual({ id: 7 })
})

class Moment {
  parts: any = { at: new Date(0), flags: [], zones: new Map(), bytes: new Uint8Array(2) }
  toJSON() {
    return 'noon'
  }
}

test.each([
  ['a field', ({ parts }) => (parts.isValid = false)],
  ['a list', ({ parts }) => parts.flags.push('strict')],
  ['a Date', ({ parts }) => parts.at.setTime(1)],
  ['a Map', ({ parts }) => parts.zones.set('UTC', 0)],
  ['a typed array', ({ parts }) => parts.bytes.fill(1)],
  ['another such value', ({ parts }) => parts.end.parts.flags.push('strict')],
])('a mutation of %s within a readable value is found, and is not in its past', (_, mutate) => {
  const [start, end] = [new Moment(), new Moment()]
  start.parts.end = end
  end.parts.start = start
  const before = encode({ start })
  const store = storeOf(holder, {}, { start })
  store.dispatch(set((state) => (mutate(state.start), { ...state })))

  const { history } = exported(store)
  expect(history.entries[0].warnings).toMatchObject([{ kind: 'mutation', path: ['start'] }])
  expect([encode(history.base), encode(history.latest)]).toEqual([before, encode({ start })])
})

test('an equal object in place of one within a readable value is no mutation', () => {
  const store = storeOf(holder, {}, { start: new Moment() })
  store.dispatch(set((state) => ((state.start.parts.flags = []), state)))

  expect(exported(store).history.entries[0].warnings).toBeUndefined()
})

test('a Float16Array shows its numbers, also where the engine has no such class', () => {
  const bytes = Buffer.from(new Uint16Array([0x3e00, 0xc000, 0x7c00, 0x0200]).buffer)
  const v = bytes.toString('base64').replaceAll('=', '')
  const value = decode(JSON.stringify({ $r: 'binary', name: 'Float16Array', v }))
  expect(preview(value)).toBe('Float16Array(4) [1.5, -2, Infinity, 0.000030517578125]')
  expect(toSource(value)).toMatch('new Float16Array([1.5, -2,')
})

test.each([
  [file('cat.png'), file('tax.pdf'), /cat\.png.* → .*tax\.pdf/],
  [new Response('', { status: 200 }), new Response('', { status: 401 }), /200.* → .*401/],
  [new Price(1999), new Price(2001), /^value: Price 19.99 → Price 20.01$/],
  [new Stock(1), new Stock(2), /^value.count: 1 → 2$/],
])('change %# shows in the diff', (before, after, line) => {
  expect(diffOf(before, after).join('\n')).toMatch(line)
})

const opaqueMakers: [string, () => unknown][] = [
  ['promise', () => Promise.resolve()],
  ['Blob', () => new Blob([String(Math.random()).slice(2, 5)])],
  ['function', () => function onDone() {}],
  ['WeakMap', () => new WeakMap()],
  ['event', () => new Event('click')],
  ['instance with private fields', () => new Account(Math.random())],
]

test.each(opaqueMakers)('one %s in place of another is a change, and no other is', (_, make) => {
  const [first, second] = [make(), make()]
  for (const options of [{}, { stateSanitizer: (state) => ({ ...state }) }]) {
    const history = historyOf([first, first, second, second], options)
    expect([2, 3, 4].map((position) => diffAt(history, position).length)).toEqual([0, 1, 0])
  }
  expect([isEqual(first, second), isAlike(first, second)]).toEqual([false, true])
})

test('a sanitizer that clones a Blob neither invents nor hides its replacement', () => {
  const [first, second] = [[new Blob(['a'])], [new Blob(['b'])]]
  const history = historyOf([first, first, second, second], {
    stateSanitizer: (state) => structuredClone(state),
  })
  expect([2, 3, 4].map((position) => diffAt(history, position).length)).toEqual([0, 1, 0])
})

test('equal values that say all of themselves are no change', () => {
  for (const make of [
    () => new URL('https://a.test'),
    () => new Headers({ a: '1' }),
    () => new Price(5),
  ])
    expect(diffOf(make(), make())).toEqual([])
})

test('a body is not consumed, and reading it later is no mutation', async () => {
  const response = new Response('text')
  const request = new Request('https://a.test', { method: 'POST', body: 'sent' })
  const store = storeOf(holder)
  store.dispatch(set(() => ({ response, request })))
  expect([await response.text(), await request.text()]).toEqual(['text', 'sent'])
  store.dispatch({ type: 'later' })
  expect(exported(store).history.entries.flatMap(({ warnings = [] }) => warnings)).toEqual([])
})

test('of an instance whose fields all show, only toJSON is called, and once if it repeats them', () => {
  const calls: string[] = []
  class Cart {
    items = []
    get total() {
      return calls.push('total')
    }
    toString = () => String(calls.push('toString'))
    valueOf() {
      return calls.push('valueOf')
    }
    toJSON() {
      calls.push('toJSON')
      return { items: this.items }
    }
  }
  historyOf([new Cart(), new Cart(), [new Cart()]])
  expect(calls).toEqual(['toJSON'])
})

test('a buffer that no server would take is marked, and the rest is recorded', () => {
  const value = decode(encode({ ok: 1, video: new ArrayBuffer(300e6) }))
  expect(preview(value)).toBe('{ ok: 1, video: too large: 300 MB, limit 180 MB }')
  expect(findPlaceholder(value)?.path).toEqual(['video'])
})

test.each([
  ['AxiosHeaders', { Accept: 'a/b' }],
  ['RefImpl', { __v_isRef: true, _rawValue: 1 }],
])('an older recording of a %s keeps its fields through a patch', (name, v) => {
  const before = decode(JSON.stringify({ $r: 'object', name, v }))
  const after = applyPatch(before, {
    op: 'edit',
    kind: 'object',
    children: [['n', { op: 'set', value: 2 }]],
  })
  expect({ ...(after as object) }).toEqual({ ...v, n: 2 })
})

test('across a gap, whose state is written anew, opaque objects show no change', () => {
  const state = Object.fromEntries(opaqueMakers.map(([name, make]) => [name, make()]))
  const store = storeOf(holder, { maxAge: 2 }, state)
  for (const n of [1, 2, 3]) store.dispatch(set((old) => ({ ...old, n })))

  const { history } = exported(store)
  const changes = history.entries.flatMap((_, index) => diffAt(history, index + 1))
  expect(history.entries[0]!.role).toBe('gap')
  expect(changes).toEqual(['n: undefined → 2', 'n: 2 → 3'])
})
