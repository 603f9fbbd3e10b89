import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { seeded } from '../support/arbitraries.ts'
import { bytesOf, exported, holder, idsOf, lastEntry, set, storeOf } from '../support/stores.ts'

class Note {
  constructor(public body: string) {}
}

const text = (n: number) => `Text ${n}. ${'A line of it.\n'.repeat(1000)}`
const rows = (count: number) => Array.from({ length: count }, (_, id) => ({ id, tags: [id] }))

const places = {
  'a field': (body) => ({ doc: { body } }),
  'a list': (body) => ({ docs: ['short', body] }),
  'a Map': (body) => ({ docs: new Map([[{}, body]]) }),
  'a Set': (body) => ({ docs: new Set([body]) }),
  'an instance': (body) => ({ note: new Note(body) }),
  'a row of a response': (body) => ({ rows: [...rows(200), { body }] }),
}

describe.each(Object.entries(places))('a long text in %s is not written again', (_, place) => {
  test.each([
    ['the first state had it', () => storeOf(holder, {}, place(text(1)))],
    ['an action brought it', () => brought({})],
    ['a sanitizer copies the state', () => brought({ stateSanitizer: (it) => ({ ...it }) })],
    ['other values are secrets', () => brought({ redact: ['token'] })],
  ])('if %s', (_, newStore) => {
    const store = newStore()
    store.dispatch(set((state) => ({ first: 1, ...state })))

    expect(bytesOf(store, { type: 'saved', body: text(1) })).toBeLessThan(300)
    expect(lastEntry(store).action.body).toBe(text(1))
  })

  function brought(options) {
    const store = storeOf(holder, options)
    const data = place(text(1))
    store.dispatch({ ...set(() => data), data })
    return store
  }
})

test('a long text that the reducer copies or moves is not written again', () => {
  const store = storeOf(holder, {}, { draft: '' })
  store.dispatch(set(() => ({ draft: text(1) })))

  const copy = set(({ draft }) => ({ draft, sent: [{ body: draft }] }))
  expect(bytesOf(store, copy)).toBeLessThan(400)
  const move = set(({ sent }) => ({ quoted: sent[0].body }))
  expect(bytesOf(store, move)).toBeLessThan(400)
  expect(exported(store).history.latest).toEqual({ quoted: text(1) })
})

test('a text that differs in one character is written', () => {
  const store = storeOf(holder, {}, { body: text(1) })
  for (const at of [0, 20, 777, 7001, text(1).length - 1]) {
    const body = `${text(1).slice(0, at)}#${text(1).slice(at + 1)}`
    store.dispatch({ type: 'typed', body })
    expect(lastEntry(store).action.body).toBe(body)
  }
})

test('a text that the app has put in the state by a mutation is written', () => {
  const store = storeOf(holder, {}, { doc: { body: text(1) }, rows: rows(5000) })
  store.dispatch(set((state) => ({ ...state, doc: { body: text(2) } })))
  store.getState().doc.body = text(1)
  store.dispatch({ type: 'saved', body: text(1) })

  expect(lastEntry(store).action.body).toBe(text(1))
})

test.each([
  ['a field', (body) => ({ token: body })],
  ['a list of headers', (body) => ({ rawHeaders: ['Token', body] })],
  ['a part of a name', (body) => ({ headers: { 'x.token': body } })],
  ['a pair', (body) => ({ field: { name: 'token', value: body } })],
  ['a Map', (body) => ({ stored: new Map([['token', body]]) })],
  ['a row of a response', (body) => ({ rows: [...rows(200), { token: body }] })],
])('a text that is a secret in %s is written where it is none', (_, place) => {
  const store = storeOf(holder, { redact: ['token'] }, place(text(1)))
  store.dispatch({ type: 'published', body: text(1) })

  expect(lastEntry(store).action.body).toBe(text(1))
})

test('a text that has lost a secret is referred to, and lacks it in each place', () => {
  const body = `${text(1)}/login?token=hunter2&user=ann`
  const store = storeOf(holder, { redact: ['token'] }, { body })

  expect(bytesOf(store, { type: 'saved', body, again: body })).toBeLessThan(300)
  const masked = body.replace('hunter2', '‹redacted›')
  expect(lastEntry(store).action).toEqual({ type: 'saved', body: masked, again: masked })
})

test('a text loses more as a cookie than in other places', () => {
  const [start, end] = [`${text(1)}&token=`, '&user=ann']
  const body = `${start}hunter2${end}`
  const sentWith = (state) => {
    const store = storeOf(holder, { redact: ['token'] }, state)
    store.dispatch({ type: 'sent', body, cookie: body })
    return lastEntry(store).action
  }

  const expected = sentWith({})
  expect(expected.body.endsWith(end)).toBe(true)
  expect(expected.cookie.endsWith(end)).toBe(false)
  for (const state of [{ body }, { cookie: body }, { cookies: [body] }]) {
    const action = sentWith(state)
    expect([action.body.endsWith(end), action.cookie.endsWith(end)]).toEqual([true, false])
  }
})

test('a value is found though countless paths lead to it', () => {
  const commits: any[] = []
  for (let id = 0; id < 60; id++) commits.push({ diff: text(id), parents: commits.slice(-2) })
  const store = storeOf(holder)
  store.dispatch(set(() => ({ head: commits.at(-1) })))
  store.dispatch({ type: 'shown', diff: text(3), parents: commits[2].parents })

  const { action } = lastEntry(store)
  expect(action.diff).toBe(text(3))
  expect(action.parents.map(({ diff }) => diff)).toEqual([text(0), text(1)])
})

test('a text is still found after thousands of others have come and gone', () => {
  const store = storeOf(holder, {}, { kept: [{ body: text(0) }] })
  const draft = (n) => `${n} ${'x'.repeat(2000)}`
  for (let n = 0; n < 2500; n++) store.dispatch(set((state) => ({ ...state, draft: draft(n) })))

  expect(bytesOf(store, { type: 'saved', bodies: [text(0), draft(2499)] })).toBeLessThan(300)
})

test('each action and state has the texts that it had, wherever they go', () => {
  const changes = [
    (state, body) => ({ ...state, draft: body }),
    (state, body) => ({ ...state, list: [body, ...state.list.slice(0, 3)] }),
    (state, body) => ({ ...state, list: [...state.list, { body }].toReversed() }),
    (state, body) => ({ ...state, rows: [...rows(150), { body }, new Note(body)] }),
    (state) => ({ list: state.list.slice(1), old: state.rows?.[150] }),
    (state, body) => Object.assign(state, { draft: body }),
  ]
  const steps = fc.array(fc.tuple(fc.constantFrom(...changes), fc.nat(3), fc.nat(3)))
  const law = fc.property(steps, (script) => {
    const store = storeOf(holder, {}, { list: [text(0)] })
    const expected = script.map(([change, held, stored]) => {
      store.dispatch({ ...set((state) => change(state, text(stored))), body: text(held) })
      return JSON.stringify([text(held), store.getState()])
    })

    const { history } = exported(store)
    const recorded = idsOf(store).map((id) =>
      JSON.stringify([history.entries[id - 1].action.body, history.stateAt(id)]),
    )
    expect(recorded).toEqual(expected)
  })
  fc.assert(law, seeded)
})
