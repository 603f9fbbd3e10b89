import { configureStore } from '@reduxjs/toolkit'
import { createApi } from '@reduxjs/toolkit/query'
import { expect, onTestFinished, test } from 'vitest'
import { connect, retrace } from '../../agent/index.ts'
import { Privacy } from '../../agent/recording/privacy.ts'
import { preview } from '../../core/text/preview.ts'
import { encode } from '../../core/values/encode.ts'
import { findPlaceholder } from '../../core/values/placeholder.ts'
import { captureWarnings, exported, holder, set, storeOf } from '../support/stores.ts'
import { historyOf, recorded, startTappedRig } from '../support/values.ts'

const redact = ['password', 'Authorization', /token/i]

class Login {
  #password
  constructor(password) {
    this.#password = password
  }
  toString() {
    return `ann/${this.#password}`
  }
}

class Key {
  auth
  constructor(token) {
    this.auth = { token }
  }
  toJSON() {
    return `key ${this.auth.token}`
  }
}

const hidingPlaces: Record<string, (secret: string) => unknown> = {
  headers: (secret) => new Headers({ Authorization: secret, accept: 'kept' }),
  plainHeaders: (secret) => ({ headers: { authorization: secret } }),
  headerPairs: (secret) => ({ headers: [['authorization', secret]] }),
  rawHeaders: (secret) => ({ rawHeaders: ['Host', 'kept', 'AUTHORIZATION', secret] }),
  form(secret) {
    const form = new FormData()
    form.append('user[password]', secret)
    return form
  },
  query: (secret) => new URLSearchParams({ password: secret }),
  url: (secret) => new URL(`https://ann:${secret}@a.test/?token=${secret}`),
  text: (secret) => `${'/long'.repeat(48)}?token=${secret}`,
  request: (secret) =>
    new Request(`https://a.test/?token=${secret}`, { headers: { authorization: secret } }),
  response: (secret) => new Response('', { headers: { 'X-Token': secret } }),
  error: (secret) => new Error(`GET /a?token=${secret} failed`, { cause: { password: secret } }),
  json: (secret) => JSON.stringify({ saved: JSON.stringify({ token: secret }) }),
  event: (secret) => new CustomEvent('in', { detail: { password: secret } }),
  cache: (secret) => ({ [`/a?password=${secret}`]: [1], [`/a?password=${secret}x`]: [2] }),
  map: (secret) => new Map([[`/a?password=${secret}`, 1]]),
  set: (secret) => new Set([`/a?token=${secret}`]),
  privateField: (secret) => new Login(secret),
  readable: (secret) => new Key(secret),
}

const allPlaces = (secret: string) =>
  Object.fromEntries(Object.entries(hidingPlaces).map(([name, make]) => [name, make(secret)]))

test('a redacted value leaves in no start state, action, patch, error, stack or selector', async () => {
  const rig = await startTappedRig()
  const options = {
    url: rig.url,
    redact,
    shouldCatchErrors: true,
    trace: () => 'at go (http://localhost/?token=hunter:1:2)',
    selectors: { all: (state) => ({ ...state }) },
  }
  const store = storeOf(holder, options, allPlaces('hunter1'))
  store.dispatch({ ...set(() => allPlaces('hunter2')), payload: allPlaces('hunter3') })
  store.dispatch(set((state) => ({ ...state, moved: state.cache['/a?password=hunter2'] })))
  store.dispatch(set((state) => (state.cache['/a?password=hunter2x'].push(3), state)))
  store.dispatch(set((state) => (state.query.append('password', 'hunter4'), state)))
  store.dispatch(
    set(() => {
      throw hidingPlaces.error!('hunter5')
    }),
  )
  const left = await rig.allThatLeft(store)
  expect(left.match(/.{0,60}hunter\d?/g)).toBeNull()

  const { cache, moved, headers } = exported(store).history.latest as any
  expect([Object.values(cache), moved, headers.accept]).toEqual([[[1], [2, 3]], [1], 'kept'])
  expect(store.getState().query.getAll('password')).toEqual(['hunter2', 'hunter4'])
})

test.each(Object.keys(hidingPlaces))('what is left of a secret in %s is no real value', (name) => {
  expect(findPlaceholder(recorded(hidingPlaces[name]!('hunter'), { redact }))).toBeDefined()
})

test("a secret in a query's argument stays out of RTK Query's cache keys", async () => {
  const rig = await startTappedRig()
  const api = createApi({
    baseQuery: () => ({ data: 'found' }),
    endpoints: (build) => ({ user: build.query({ query: (arg) => arg }) }),
  })
  const store: any = configureStore({
    reducer: { api: api.reducer },
    middleware: (all) => all().concat(api.middleware),
    enhancers: (all) => all().prepend(retrace({ url: rig.url, redact })),
  })
  onTestFinished(() => store.retrace.close())
  for (const password of ['hunter1', 'hunter2'])
    await store.dispatch(api.endpoints.user.initiate({ password }))
  expect(await rig.allThatLeft(store)).not.toContain('hunter')
  const { queries } = (exported(store).history.latest as any).api
  expect(Object.values<any>(queries).map(({ data }) => data)).toEqual(['found', 'found'])
})

const maskToken = (key, value) => (key === 'token' ? '***' : value)

test('what serialize.replacer masks does not leave, and a jump gives it back', async () => {
  const rig = await startTappedRig()
  class Session {
    token = 'hunter1'
  }
  const everywhere = (token) => ({
    user: { token },
    list: [new Map([['token', token]]), new Set([{ token }]), new Headers({ token })],
    error: Object.assign(new Error('no'), { token }),
    session: new Session(),
    empty: {},
  })
  const options = { url: rig.url, serialize: { replacer: maskToken } }
  const store = storeOf(holder, options, everywhere('hunter2'))
  store.dispatch({ ...set(() => everywhere('hunter3')), payload: { token: 'hunter3' } })
  store.dispatch(set((state) => ((state.empty.token = 'hunter4'), { ...state })))
  await rig.command({ type: 'edit', path: ['user', 'token'], value: encode('hunter5') })
  await rig.jump(1)
  expect(store.getState().user.token).toBe('hunter3')
  await rig.jump(null)

  expect(await rig.allThatLeft(store)).not.toContain('hunter')
  const { user, session, list, empty } = exported(store).history.latest as any
  expect([user, empty, session, list[2]].map((value) => preview(value))).toEqual([
    '{ token: "***" }',
    '{ token: "***" }',
    'Session { token: "***" }',
    'Headers { token: "***" }',
  ])
})

test('the replacer sees raw values with their holder, and only the containers that changed', () => {
  const seen: string[] = []
  function replacer(this: any, key, value, builtIn) {
    seen.push(key)
    expect(this[key]).toBe(value)
    return value instanceof Map ? { pairs: [...value] } : builtIn(key, value)
  }
  const privacy = new Privacy({ serialize: { replacer } })
  const state = { rows: [{ id: 1 }, { id: 2 }], tags: new Map([['a', 1]]), n: 0 }
  const first: any = privacy.state(state, 0)
  seen.length = 0
  const second: any = privacy.state({ ...state, n: 1 }, 1)
  expect(seen).toEqual(['', 'rows', 'n'])
  expect(second).toEqual({ rows: state.rows, tags: { pairs: [['a', 1]] }, n: 1 })
  expect([second.rows === first.rows, second.tags === first.tags]).toEqual([true, true])
})

test('a replacer keeps cycles, and one that throws lets nothing out', () => {
  const loop: any = { token: 'hunter' }
  loop.self = loop
  const copy = recorded(loop, { serialize: { replacer: maskToken } })
  expect([copy.token, copy.self === copy]).toEqual(['***', true])

  const warnings = captureWarnings()
  function replacer(key, value) {
    if (key === 'token') throw new Error('oops')
    return value
  }
  expect(preview(historyOf([loop], { serialize: { replacer } }).latest)).toMatch(/^unreadable/)
  expect(warnings).toContain('Retrace: serialize.replacer failed: oops')
})

test('the reviver works from the inside out, and keeps what states share', () => {
  const reviver = (_, value) => (value?.pairs ? new Map(value.pairs) : value)
  const privacy = new Privacy({ serialize: { reviver } })
  const tags = { pairs: [['a', { pairs: [] }]] }
  const [first, second] = [1, 2].map((n) => privacy.revive({ tags, n }) as any)
  expect(first).toEqual({ tags: new Map([['a', new Map()]]), n: 1 })
  expect(second.tags).toBe(first.tags)
})

test('with a replacer and its reviver, an import gives the app its own kinds of value', () => {
  class Point {
    #x
    constructor(x) {
      this.#x = x
    }
    get x() {
      return this.#x
    }
  }
  const serialize = {
    replacer: (_, value) => (value instanceof Point ? { point: value.x } : value),
    reviver: (_, value) => (value?.point ? new Point(value.point) : value),
  }
  const reducer = (state = { xs: [] }, { to }) => (to ? { at: to, xs: [...state.xs, to.x] } : state)
  const [store, other] = [storeOf(reducer, { serialize }), storeOf(reducer, { serialize })]
  for (const x of [1, 2]) store.dispatch({ type: 'move', to: new Point(x) })
  other.retrace.import(store.retrace.export())
  expect(other.getState().at.x).toBe(2)
  expect(other.retrace.replay().changed).toEqual([])
  expect(other.getState().xs).toEqual([1, 2])
})

test('connect() honours redact and the replacer', async () => {
  const rig = await startTappedRig()
  const connection = connect({
    url: rig.url,
    redact: ['password'],
    serialize: { replacer: maskToken },
  })
  onTestFinished(() => connection.unsubscribe())
  const state = { token: 'hunter1', url: '/?password=hunter2' }
  connection.init(state)
  state.token = 'hunter3'
  connection.send({ type: 'in', token: 'hunter4' }, state)
  const dispatch = (action) => connection.send(action, state)
  expect(await rig.allThatLeft({ dispatch })).not.toContain('hunter')
})
