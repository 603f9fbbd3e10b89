import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Privacy } from '../../agent/recording/privacy.ts'
import { decode } from '../../core/values/decode.ts'
import { encode, Encoder } from '../../core/values/encode.ts'
import { seeded } from '../support/arbitraries.ts'
import { exported, holder, set, storeOf } from '../support/stores.ts'

const options = { redact: ['token', 'authorization', /^pass/] }
const padding = Array.from({ length: 400 }, (_, n) => n)
const rows = (make) => Array.from({ length: 150 }, (_, id) => ({ id, ...make(id) }))

class Row {}
class FormData {}

const key = fc.constantFrom(
  ...['a', 'token', 'Token', 'password', 'Authorization', 'name', 'key', 'value'],
  ...['headers', 'rawHeaders', 'cookie', 'Set-Cookie', 'login({"token":"abc"})', '[[Entries]]'],
)
const leaf = fc.oneof(
  key,
  fc.constantFrom(1, null, undefined, new Date(0), 'token=abc&b=c', 'Authorization: abc', '12:30'),
  fc.constantFrom(300, 3000).map((length) => `${'a'.repeat(length)}?token=abc`),
)
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    leaf,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.array(tie('value'), { maxLength: 4 }).map((items) => [...items, ...padding]),
    fc.record({ name: key, value: tie('value') }, { noNullPrototype: true }),
    fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    fc
      .tuple(fc.constantFrom(Row, FormData), fc.dictionary(key, tie('value'), { maxKeys: 4 }))
      .map(([Class, fields]) => Object.assign(new Class(), fields)),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    fc.array(tie('value'), { maxLength: 3 }).map((members) => new Set(members)),
    fc.dictionary(key, tie('value'), { maxKeys: 4 }).map((it) => ({ ...it, ...padding })),
  ),
}))

/** Each store numbers the secrets within texts in an order of its own. */
const textOf = (value) => encode(value).replaceAll(/‹redacted \d+›/g, '‹redacted›')

test('a response loses the same secrets as a value that is written piece by piece', () => {
  const { redact } = new Privacy(options)
  const law = fc.property(key, value, (field, content) => {
    const store = storeOf(holder, options)
    const data = { [field]: content }
    store.dispatch({ type: 'received', data: content })
    store.dispatch({ type: 'handed on', data })
    store.dispatch(set(() => ({ data })))

    const { entries, latest }: any = exported(store).history
    const expected = textOf(decode(new Encoder({ redact }).encode(data)))
    expect(textOf(entries[1].action.data)).toBe(expected)
    expect(textOf(latest.data)).toBe(expected)
    store.retrace.close()
  })
  fc.assert(law, { ...seeded, numRuns: Number(process.env.MODEL_RUNS ?? 300) })
})

test('a secret object of a response is written once the app puts it elsewhere', () => {
  const store = storeOf(holder, options)
  const data = rows((id) => ({ token: { text: `hunter${id}` } }))
  store.dispatch({ ...set(() => ({ data })), data })
  expect(store.retrace.export()).not.toContain('hunter')

  store.dispatch(set(() => ({ data, shown: data[7].token, row: data[8] })))
  const latest: any = exported(store).history.latest
  expect(latest.shown).toEqual({ text: 'hunter7' })
  expect(latest.row).toBe(latest.data[8])
  expect(store.retrace.export().match(/hunter\d+/g)).toEqual(['hunter7'])
})

test('a mutation within a secret of a response is undone by a jump', () => {
  const store = storeOf(holder, options)
  const data = rows((id) => ({ token: { text: `hunter${id}` } }))
  store.dispatch({ ...set(() => ({ data })), data })
  store.dispatch(set((state) => Object.assign(data[7].token, { text: 'changed' }) && { ...state }))

  expect(store.retrace.export()).not.toMatch(/hunter|changed/)
  expect(store.retrace.stateAt(1).data[7].token).toEqual({ text: 'hunter7' })
})

test.each([0, 150])('a value that a pair no longer hides is shown, among %i rows', (count) => {
  const store = storeOf(holder, options)
  const value = { inner: { n: 1 }, kept: true }
  const others = rows(() => ({ tags: [1] })).slice(0, count)
  const pairs = [0, 1].map((id) => ({ id, name: 'token', value: { ...value } }))
  store.dispatch(set(() => ({ list: [...pairs, ...others] })))
  expect(store.retrace.export()).not.toContain('inner')

  const renamed = [
    { ...pairs[0], name: 'theme' },
    { id: 1, name: 'theme', value: { ...value, more: 2 } },
  ]
  store.dispatch(set(() => ({ list: [...renamed, ...others] })))
  store.dispatch(set((state) => ({ ...state, shown: value.inner })))
  expect(exported(store).history.latest).toEqual(store.getState())
})

test('nothing is referred to within a secret of a response', () => {
  const store = storeOf(holder, options)
  const data = rows((id) => ({ name: 'token', value: { inner: [id] } }))
  store.dispatch(set(() => ({ data })))
  store.dispatch(set(() => (Object.assign(data[3], { name: 'theme' }), { data })))
  store.dispatch(set(() => ({ data, shown: [data[3].value.inner, data[4].value.inner] })))

  expect((exported(store).history.latest as any).shown).toEqual([[3], [4]])
})
