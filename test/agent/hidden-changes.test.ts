import { freeze } from '@reduxjs/toolkit'
import { expect, test } from 'vitest'
import { findUnrecorded } from '../../core/query/unrecorded.ts'
import { lookUp } from '../../core/text/keys.ts'
import { preview } from '../../core/text/preview.ts'
import { blamed, kept, linesAt } from '../support/queries.ts'
import { storeOf } from '../support/stores.ts'
import { diffOf, historyOf, recorded } from '../support/values.ts'

const bases: [string, any, unknown[]][] = [
  ['Date', Date, [0]],
  ['Map', Map, [[['a', 1]]]],
  ['Set', Set, [[1]]],
  ['Array', Array, [1, 2]],
  ['RegExp', RegExp, ['a']],
]

test.each(bases)('a field of a class that extends %s changes visibly', (_, Base, args) => {
  class Tagged extends Base {
    constructor(tag) {
      super(...args)
      this.tag = tag
    }
  }
  expect(diffOf(new Tagged('a'), new Tagged('b'))).toEqual(['value.tag: "a" → "b"'])
  expect(diffOf(new Tagged('a'), new Tagged('a'))).toEqual([])
})

test('paths still lead to the items of such a collection', () => {
  class Page extends Array {
    cursor = 'next'
  }
  const history = historyOf([Page.of(1, 2), Page.of(1, 3), Page.of(1, 3, 4)])
  expect(lookUp(history.latest, ['value', 1])).toBe(3)
  expect([blamed(history, 'value[1]'), blamed(history, 'value.length')]).toEqual([
    [1, 2],
    [1, 3],
  ])
})

test.each<[string, any, unknown[]]>([...bases, ['Error', Error, ['failed']]])(
  'an instance that extends %s with a private field is replaced',
  (_, Base, args) => {
    class Hidden extends Base {
      #status
      constructor(status) {
        super(...args)
        this.#status = status
      }
      get status() {
        return this.#status
      }
    }
    const [first, second] = [401, 500].map((status) => new Hidden(status))
    expect(diffOf(first, second)).toHaveLength(1)
    expect(diffOf([first], [first, 1])).toHaveLength(1)
  },
)

class Wallet {
  #cents
  cards
  constructor(cents, cards = ['a']) {
    this.#cents = cents
    this.cards = cards
  }
  get cents() {
    return this.#cents
  }
}

test('an instance with private fields beside objects is replaced, and still edited in part', () => {
  const history = historyOf([new Wallet(1), new Wallet(2), new Wallet(2, ['a', 'b'])])
  expect([2, 3].map((position) => linesAt(history, position))).toEqual([
    ['replace value["#private"]'],
    ['add value.cards[1]', 'replace value["#private"]'],
  ])
  expect([blamed(history, 'value.cards'), kept(history, 'is:noop')]).toEqual([[1, 3], []])
})

const balances = new WeakMap()
const BALANCE = Symbol('balance')

test.each<[string, (account: object, balance: number) => unknown]>([
  ['under a symbol', (account, balance) => (account[BALANCE] = balance)],
  ['unlisted', (account, value) => Object.defineProperty(account, 'balance', { value })],
])('an instance whose only field is %s is replaced', (_, keep) => {
  class Account {
    constructor(balance) {
      keep(this, balance)
    }
  }
  expect(diffOf(new Account(1), new Account(2))).toEqual(['value: Account → Account'])
})

test('an instance that keeps its fields in a WeakMap is replaced', () => {
  class Account {
    owner = 'Ann'
    constructor(balance) {
      balances.set(this, balance)
    }
    get balance() {
      return balances.get(this)
    }
  }
  expect(diffOf(new Account(1), new Account(2))).toHaveLength(1)
})

test('of two errors that read alike, the diff names the fields that differ', () => {
  const [first, second] = [401, 500].map((status) => Object.assign(new Error('no'), { status }))
  expect(diffOf(first, second)).toEqual(['value: Error: no → Error: no', 'value.status: 401 → 500'])
})

test('the methods with which Immer freezes a Map are no fields of it', () => {
  class Registry extends Map {}
  expect(preview(recorded(freeze(new Registry([['a', 1]]))))).toBe('Registry(1) { "a" => 1 }')
})

test('a comparison of runs knows what it cannot tell', () => {
  const places = [
    historyOf([1, { price: new Wallet(1) }, 2]),
    historyOf([[new Blob(['a'])]]),
    historyOf([{ pin: 1 }], { redact: ['pin'] }),
    historyOf([new URL('http://a.test/?pin=1')], { redact: ['pin'] }),
    historyOf([new Date(0), () => 1, new URL('http://a.test/')]),
  ].map((history) => findUnrecorded(history)?.join('.'))
  expect(places).toEqual(['value.price.#private', 'value.0', 'value.pin', 'value', undefined])
})

class Ratio {
  n
  d
  constructor(n, d) {
    this.n = n
    this.d = d
  }
  valueOf() {
    return this.n / this.d
  }
  toString() {
    return String(this.valueOf())
  }
}

test('a number type reads as its text, and an import gives it back', () => {
  expect(preview(recorded(new Ratio(1, 4)))).toBe('Ratio 0.25')
  const reducer = (state = new Ratio(1, 1), { type }) =>
    type === 'halve' ? new Ratio(state.n, state.d * 2) : state
  const [store, other] = [storeOf(reducer), storeOf(reducer)]
  store.dispatch({ type: 'halve' })
  other.retrace.import(store.retrace.export())
  expect(other.getState()).toStrictEqual(new Ratio(1, 2))
})
