import * as preact from '@preact/signals-core'
import { expect, onTestFinished, test } from 'vitest'
import * as vue from 'vue'
import { preview } from '../../../core/text/preview.ts'
import { exported, holder, set, storeOf } from '../../support/stores.ts'
import { recorded } from '../../support/values.ts'

const vueEffect = (work) => vue.watchEffect(work, { flush: 'sync' })

function cellCases(library: string, effect, cell, computed) {
  class Shown {
    count = cell(1)
    toJSON() {
      return this.count.value
    }
  }
  class Hidden {
    #signal = preact.signal(1)
    #ref = vue.ref(1)
    change() {
      this.#signal.value = this.#ref.value = 2
    }
    toJSON() {
      return this.#signal.value + this.#ref.value
    }
  }
  const source = cell(1)
  return [
    [`a ${library} value`, effect, () => cell(1), (it) => it.value++],
    [
      `a computed ${library} value`,
      effect,
      () => computed(() => source.value),
      () => source.value++,
    ],
    [`toJSON over a ${library} value`, effect, () => new Shown(), (it) => it.count.value++],
    [`toJSON over a private ${library} value`, effect, () => new Hidden(), (it) => it.change()],
  ]
}

const rows = () => [{ id: 1 }, { id: 2 }].map((row) => vue.reactive(row))
const behindReadonly = vue.reactive({ n: 1 })

test.each<any[]>([
  ...cellCases('Preact', preact.effect, preact.signal, preact.computed),
  ...cellCases('Vue', vueEffect, vue.ref, vue.computed),
  ['a reactive object', vueEffect, () => vue.reactive({ a: { n: 1 } }), (it) => (it.b = it.a.n++)],
  ['a reactive array', vueEffect, () => vue.reactive([{ id: 1 }]), (it) => it.push(it[0].id++)],
  ['a reactive Map', vueEffect, () => vue.reactive(new Map([['a', 1]])), (it) => it.set('a', 2)],
  ['a readonly view', vueEffect, () => vue.readonly(behindReadonly), () => behindReadonly.n++],
  ['a list of reactive rows', vueEffect, rows, (it) => it.forEach((row) => (row.id += 10))],
])('an effect that dispatches is not subscribed to %s', (_, effect, make, change) => {
  const [first, second] = [make(), make()]
  for (const options of [{}, { redact: ['token'], serialize: { replacer: (_, value) => value } }]) {
    const store = storeOf(holder, options, { value: first, kept: first })
    let runs = 0
    const stop = effect(() => {
      runs++
      store.dispatch({ ...set((state) => ({ ...state, value: second })), payload: first })
    })
    onTestFinished(() => stop())
    change(first)
    change(second)
    expect(runs).toBe(1)
  }
})

test('what a replacer would take out of such a toJSON does not leave', () => {
  class Session {
    saved = vue.ref('hunter')
    toJSON() {
      return { token: this.saved.value }
    }
  }
  const replacer = (key, value) => (key === 'token' ? '***' : value)
  const state = { session: new Session(), name: preact.signal('kept') }
  const text = storeOf(holder, { serialize: { replacer } }, state).retrace.export()
  expect([text.includes('hunter'), text.includes('kept')]).toEqual([false, true])
})

test('reactive values show what they hold', () => {
  const values = [preact.signal(1), vue.ref('a'), vue.reactive({ n: new Set([1]) })]
  expect(values.map((value) => preview(recorded(value)))).toEqual([
    'Signal { value: 1 }',
    'Ref { value: "a" }',
    '{ n: Set(1) { 1 } }',
  ])
})

test('gaining a subscriber is no mutation', () => {
  const state = { signal: preact.signal(1), ref: vue.ref(1) }
  const store = storeOf(holder, {}, state)
  onTestFinished(preact.effect(() => void state.signal.value))
  vueEffect(() => state.ref.value)
  store.dispatch({ type: 'later' })
  expect(exported(store).history.entries[0]!.warnings).toBeUndefined()
})
