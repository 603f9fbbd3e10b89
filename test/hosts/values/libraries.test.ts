import { once } from 'node:events'
import { createServer } from 'node:http'
import axios from 'axios'
import Big from 'big.js'
import BigNumber from 'bignumber.js'
import dayjs from 'dayjs'
import Decimal from 'decimal.js'
import { List, Map as ImmutableMap, Record } from 'immutable'
import { DateTime, Duration } from 'luxon'
import moment from 'moment'
import { Temporal } from 'temporal-polyfill'
import { expect, onTestFinished, test } from 'vitest'
import { preview } from '../../../core/text/preview.ts'
import { encode } from '../../../core/values/encode.ts'
import { exported, holder, set, storeOf } from '../../support/stores.ts'
import { diffOf, recorded, startTappedRig } from '../../support/values.ts'

const sums = ['19.99', '20.01']
const times = ['2020-01-02T03:04:05.000Z', '2021-01-02T03:04:05.000Z']

test.each<[string, (text: string) => unknown, string[]]>([
  ['Decimal', (text) => new Decimal(text), sums],
  ['Big', (text) => new Big(text), sums],
  ['BigNumber', (text) => new BigNumber(text), sums],
  ['dayjs', (text) => dayjs(text), times],
  ['moment', (text) => moment(text), times],
  ['DateTime', (text) => DateTime.fromISO(text, { zone: 'utc' }), times],
  ['Duration', (text) => Duration.fromISO(text), ['PT1H', 'PT2H']],
  ['PlainDate', (text) => Temporal.PlainDate.from(text), ['2020-01-02', '2021-01-02']],
])('a %s changes from one readable value to another', (name, make, [before, after]) => {
  expect(diffOf(make(before!), make(after!))).toEqual([
    expect.stringMatching(`^value: (Temporal.)?${name} ${before} → (Temporal.)?${name} ${after}$`),
  ])
  expect(diffOf(make(before!), make(before!))).toEqual([])
  expect(encode(make(before!)).length).toBeLessThan(1200)
})

test.each<[string, () => any[]]>([
  ['names', () => [Record({ legs: 4 }, 'Cat'), Record({ legs: 4 }, 'Dog')]],
  [
    'classes',
    () => [class A extends Record({ legs: 4 }) {}, class B extends Record({ legs: 4 }) {}],
  ],
  ['nothing', () => [Record({ legs: 4 }), Record({ legs: 4 })]],
])('a Record that gives way to one of another type, told apart by %s, has changed', (_, make) => {
  const [First, Second] = make()
  expect(diffOf(new First(), new Second())).toHaveLength(1)
  expect(diffOf(new First(), new First())).toEqual([])
})

test('an import gives each named Record its own type', () => {
  const [Cat, Dog] = ['Cat', 'Dog'].map((name) => Record({ legs: 4 }, name))
  const reducer = (pets = [Cat!(), Dog!()], { type }) =>
    type === 'hurt' ? pets.map((pet) => pet.set('legs', 3)).reverse() : pets
  const [store, other] = [storeOf(reducer), storeOf(reducer)]
  store.dispatch({ type: 'hurt' })
  other.retrace.import(store.retrace.export())
  const pets = other.getState().map((pet) => [Record.getDescriptiveName(pet), pet.legs])
  expect(pets).toEqual([
    ['Dog', 3],
    ['Cat', 3],
  ])
})

test('the fields lie beneath the value, and show a change that the value does not', () => {
  expect({ ...recorded(new Decimal('19.99')) }).toEqual({ s: 1, e: 1, d: [19, 9900000] })
  expect(diffOf(moment.utc(times[0]), moment.utc(times[0]).utcOffset(60))).toContain(
    'value._offset: 0 → 60',
  )
  expect(preview(recorded(moment.invalid()))).toBe('moment Invalid date')
})

test('formatting a date is no mutation, but moving it in place is', () => {
  const state = { luxon: DateTime.fromISO(times[0]!), moment: moment(times[0]) }
  const store = storeOf(holder, {}, state)
  state.luxon.toFormat("kkkk WW cccc LLLL 'at' t")
  moment(state.moment.format('LLLL Do'), 'LLLL Do')
  store.dispatch({ type: 'used' })
  store.dispatch(set(() => (state.moment.add(1, 'year'), state)))
  const { history } = exported(store)
  expect(history.entries.map(({ warnings = [] }) => warnings.map(({ path }) => path))).toEqual([
    [],
    [['moment']],
  ])
  expect(preview((history.latest as any).moment)).toBe(`moment ${times[1]}`)
})

test.each<[string, () => any, (value) => unknown]>([
  ['a moment', () => moment.utc(times[0]), (it) => it.add(1, 'day')],
  ['a duration', () => moment.duration(1, 'day'), (it) => it.add(1, 'day')],
  ['a Big', () => new Big(15), (it) => it.e++],
  ['a Decimal', () => new Decimal(15), (it) => it.d[0]++],
])('%s that a reducer mutates is given back as it was', (_, make, mutate) => {
  const after = (steps: number) => {
    const value = make()
    for (let step = 0; step < steps; step++) mutate(value)
    return value.toJSON()
  }
  const store = storeOf(holder, {}, { value: make() })
  const shown = () => store.getState().value.toJSON()
  for (let n = 0; n < 3; n++) store.dispatch(set((state) => (mutate(state.value), { ...state })))

  store.retrace.jump(1)
  expect(shown()).toBe(after(1))
  store.retrace.toLatest()
  expect([store.retrace.replay().changed, shown()]).toEqual([[], after(3)])
  store.retrace.skip(3)
  expect(shown()).toBe(after(2))
  store.retrace.skip(3, false)
  expect([shown(), store.retrace.stateAt(2).value.toJSON()]).toEqual([after(3), after(2)])
})

test('a replacer reaches into Immutable.js collections', () => {
  const replacer = (key, value) => (key === 'token' ? '***' : value)
  const value = List([ImmutableMap({ token: 'hunter' })])
  expect(preview(recorded(value, { serialize: { replacer } }))).toBe(
    'Immutable.List(1) [Immutable.Map(1) { "token" => "***" }]',
  )
})

test.each([[[/authorization/i, 'password', 'token']], [['authorization', 'password', 'token']]])(
  'with redact %o, an axios error shows its status and none of its secrets',
  async (redact) => {
    const api = createServer((_, response) => response.writeHead(401).end('who?'))
    await once(api.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void api.close())
    const url = `http://127.0.0.1:${(api.address() as any).port}/in`
    const config = {
      proxy: false as const,
      params: { token: 'hunter1' },
      headers: { Authorization: 'Bearer hunter2' },
    }
    const fields = { user: 'ann', password: 'hunter3' }
    const rig = await startTappedRig()
    const store = storeOf(holder, { url: rig.url, redact })
    for (const body of [fields, new URLSearchParams(fields), axios.toFormData(fields)]) {
      const error = await axios.post(url, body, config).catch((thrown) => thrown)
      store.dispatch({ ...set(() => ({ error })), error })
    }

    const left = await rig.allThatLeft(store)
    const binaries = [...left.matchAll(/"binary","name":"\w+","v":"([^"]*)"/g)]
    const bytes = binaries.map(([, base64]) => Buffer.from(base64!, 'base64')).join()
    expect((left + bytes).match(/.{0,100}hunter\d/g)).toBeNull()
    const { error } = exported(store).history.stateAt(1) as any
    expect([error.response.status, error.request.method]).toEqual([401, 'POST'])
    expect(error.config.data).toMatch('"user":"ann"')
  },
)
