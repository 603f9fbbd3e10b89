import { describe, expect, test } from 'vitest'
import { summaryAt } from '../../core/query/summary.ts'
import { formatRecording, stepsOf } from '../../core/recording/format.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { checkRecording } from '../../core/regression/verify.ts'
import { preview } from '../../core/text/preview.ts'
import { blamed, kept } from '../support/queries.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'
import { diffAt, historyOf, recorded } from '../support/values.ts'

const redact = ['authorization', 'token']

/** The export of a run that starts with one secret, and gets others by patch, payload and response. */
function exportOf(make: (secret: string) => unknown, options: object): string {
  const store = storeOf(holder, options, { value: make('hunter1') })
  store.dispatch(set(() => ({ value: make('hunter2') })))
  store.dispatch({ type: 'sent', payload: make('hunter3') })
  store.dispatch({ type: 'loaded', rows: [...Array(400).keys(), make('hunter4')] })
  return store.retrace.export()
}

const headerForms: Record<string, (secret: string) => unknown> = {
  object: (secret) => ({ headers: { Accept: 'kept', Authorization: secret } }),
  lists: (secret) => ({ headers: { Accept: ['kept'], Authorization: [secret] } }),
  nested: (secret) => ({ headers: { common: { Accept: 'kept', Authorization: secret } } }),
  objects: (secret) => ({ headers: [{ Accept: 'kept' }, { Authorization: secret }] }),
  pairs: (secret) => ({
    headers: [
      ['Accept', 'kept'],
      ['Authorization', secret],
    ],
  }),
  flat: (secret) => ({ rawHeaders: ['Accept', 'kept', 'Authorization', secret] }),
  har: (value) => ({
    headers: [
      { name: 'Accept', value: 'kept' },
      { name: 'Authorization', value },
    ],
  }),
  keyed: (value) => ({
    header: [
      { value, key: 'Authorization' },
      { value: 'kept', key: 'Accept' },
    ],
  }),
  cookies: (value) => ({ cookies: [{ name: 'token', path: '/', value }], note: 'kept' }),
}

describe.each(Object.entries(headerForms))('a secret among headers, as %s', (_, make) => {
  test.each<[string, (value: unknown) => unknown]>([
    ['data', (value) => value],
    ['JSON', (value) => JSON.stringify(value)],
    ['indented JSON', (value) => JSON.stringify(value, null, 2)],
    ['JSON within JSON', (value) => JSON.stringify({ saved: JSON.stringify(value) })],
  ])('does not leave in %s', (_, wrap) => {
    const text = exportOf((secret) => wrap(make(secret)), { redact })
    expect(text.match(/.{0,60}hunter/g)).toBeNull()
    expect(text).toContain('kept')
  })
})

test.each<[string, (cookie: string) => unknown]>([
  ['a field', (cookie) => ({ cookie })],
  ['Headers', (cookie) => new Headers({ cookie })],
  ['a list', (cookie) => ({ 'Set-Cookie': [cookie] })],
  ['a pair', (cookie) => ({ headers: [['Cookie', cookie]] })],
  ['a HAR file', (value) => ({ name: 'Cookie', value })],
  ['a pair in JSON', (cookie) => JSON.stringify([['Cookie', cookie]])],
  ['a HAR file in JSON', (value) => JSON.stringify({ name: 'Cookie', value })],
  ['JSON within JSON', (cookie) => JSON.stringify([JSON.stringify({ cookie })])],
])('a cookie that reads like a form body does not leave in %s', (_, make) => {
  const text = exportOf((secret) => make(`token=${secret}&rest=${secret}`), { redact })
  expect(text.match(/.{0,60}hunter/g)).toBeNull()
})

test('an object that is the value of a secret pair can turn up elsewhere', () => {
  const value = { n: 1 }
  const store = storeOf(holder, { redact }, { pair: { name: 'token', value } })
  store.dispatch(set((state) => ({ ...state, shown: value })))
  expect((exported(store).history.latest as any).shown).toEqual(value)
})

describe('serialize.replacer', () => {
  test('an action that points at a list of the state refers to it, unless that was mutated', () => {
    const list = Array.from({ length: 500 }, (_, id) => ({ id, pin: 1234 }))
    const replacer = (key, value) => (key === 'pin' ? undefined : value)
    const store = storeOf(holder, { serialize: { replacer } }, { list })
    store.dispatch({ type: 'shown', list })
    list[7].id = -1
    store.dispatch({ type: 'shown', list })

    const { base, entries }: any = exported(store).history
    expect(entries[0].action.list).toBe(base.list)
    expect(entries[1].action.list[7]).toEqual({ id: -1 })
    expect(store.retrace.export()).not.toMatch(/:1234\b/)
  })

  const replacer = (key, value) =>
    key === 'token' ? '***' : typeof value === 'string' ? value.replace(/t=\w+/, 't=***') : value
  class Session {
    _t
    constructor(token) {
      this._t = token
    }
    toJSON() {
      return { token: this._t }
    }
  }

  test.each<[string, (secret: string) => unknown]>([
    ['a URL', (secret) => new URL(`http://a.test/?t=${secret}`)],
    ['an instance', (secret) => new Session(secret)],
    ['one within another', (secret) => ({ a: secret, toJSON: () => [new Session(secret)] })],
    ['an error', (_t) => Object.assign(new Error(), { _t, toJSON: Session.prototype.toJSON })],
  ])('masks what toJSON gives for %s', (_, make) => {
    expect(exportOf(make, { serialize: { replacer } })).not.toContain('hunter')
  })

  test('leaves a value its kind if it masks nothing of it', () => {
    const loop = { n: 1, toJSON: () => ({ loop }) }
    const values = recorded([new Date(0), new Session('x'), loop], { serialize: { replacer } })
    expect([preview(values[0]), preview(values[1]), values[2].n]).toEqual([
      'Date 1970-01-01T00:00:00.000Z',
      'Session { token: "***" }',
      1,
    ])
  })
})

describe('a redacted value', () => {
  class Login {
    #token
    constructor(token) {
      this.#token = token
    }
    toString() {
      return this.#token
    }
  }

  test.each<[string, (secret: string) => unknown]>([
    ['a field', (token) => ({ token })],
    ['an object', (secret) => ({ token: { parts: [secret] } })],
    [
      'a Map',
      (secret) =>
        new Map<unknown, unknown>([
          [true, 1],
          ['token', secret],
        ]),
    ],
    ['Headers', (authorization) => new Headers({ authorization })],
    ['a private field', (secret) => new Login(secret)],
    ...Object.entries(headerForms),
  ])('in %s is replaced when it changes, and only then', (_, make) => {
    for (const inPayload of [false, true]) {
      const store = storeOf(holder, { redact }, { value: make('old') })
      for (const value of ['old', 'new', 'new'].map(make))
        store.dispatch({ ...set(() => ({ value })), payload: inPayload && value })
      const { header, history } = exported(store)
      const rewritten = parseRecording(formatRecording(header, history.base, stepsOf(history)))
      for (const it of [history, rewritten.history]) {
        expect([1, 2, 3].map((at) => diffAt(it, at).length)).toEqual([0, 1, 0])
        expect([blamed(it, 'value'), kept(it, 'is:noop')]).toEqual([[2], [1, 3]])
        expect(summaryAt(it, 2)).toMatch(/^value/)
      }
    }
  })

  test('does not tell that it equals the secret under another key', () => {
    const { value } = historyOf([{ token: 'a', authorization: 'a' }], { redact }).latest as any
    expect(value.token.id).not.toBe(value.authorization.id)
  })

  test('is no difference for verify or a replay', () => {
    const reducer = (state = { n: 0, token: '' }, { type }) =>
      type === 'renew' ? { n: state.n + 1, token: `t${state.n}` } : state
    const store = storeOf(reducer, { redact })
    for (const type of ['renew', 'renew']) store.dispatch({ type })
    expect(checkRecording(exported(store), reducer as any).difference).toBeUndefined()
    expect(store.retrace.replay().changed).toEqual([])
  })
})
