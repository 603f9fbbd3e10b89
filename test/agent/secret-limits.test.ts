import { expect, test } from 'vitest'
import { exported, holder, set, storeOf } from '../support/stores.ts'

// What `redact` does not catch, and the order of the other ways to keep a secret.

test('redact goes by key alone', () => {
  const selectors = { shown: (state) => state.password }
  const bytes = new TextEncoder().encode('password=hunter')
  const others = { copy: 'hunter', bytes, 'getUser("hunter")': 1 }
  const store = storeOf(holder, { redact: ['password'], selectors })
  store.dispatch({ ...set(() => ({ password: 'hunter', others })), payload: 'hunter' })
  const { latest, entries } = exported(store).history as any
  expect(latest).toEqual({ password: expect.objectContaining({ type: 'redacted' }), others })
  expect([entries[0].action.payload, entries[0].selectors]).toEqual(['hunter', { shown: 'hunter' }])
})

test('the replacer runs after the sanitizers, and selectors see its result', () => {
  const sanitize = (value) => ({ ...value, text: `${value.text}, sanitized` })
  const store = storeOf(holder, {
    stateSanitizer: sanitize,
    actionSanitizer: sanitize,
    serialize: { replacer: (key, value) => (key === 'text' ? `${value}, replaced` : value) },
    selectors: { text: (state) => state.text },
  })
  store.dispatch({ ...set(() => ({ text: 'own' })), text: 'own' })
  const { latest, entries } = exported(store).history as any
  expect([latest, entries[0].action, entries[0].selectors].map(({ text }) => text)).toEqual(
    Array(3).fill('own, sanitized, replaced'),
  )
})

test('the replacer gets an object as it is, and then what its toJSON gives', () => {
  const seen: unknown[] = []
  const replacer = (key, value) => (key === 'link' && seen.push(value), value)
  const link = new URL('http://a.test/')
  storeOf(holder, { serialize: { replacer } }, { link })
  expect(seen).toEqual([link, 'http://a.test/'])
})
