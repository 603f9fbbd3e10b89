import { JSDOM } from 'jsdom'
import { expect, onTestFinished, test, vi } from 'vitest'
import { captureWarnings } from '../../support/stores.ts'
import { rigWithGlobals } from './rig.ts'

const first = { at: new Date(1), tags: new Map([['a', 1]]), actions: { inc() {} } }
const values = [first, { ...first, at: new Date(2), later: 1 }, undefined, new Set([1])]

async function mount(hook: 'useAtomDevtools' | 'useAtomsDevtools') {
  const { window } = new JSDOM('<div></div>')
  const rig = await rigWithGlobals(window)
  vi.stubGlobal('document', window.document)
  vi.stubGlobal('navigator', window.navigator)
  const utils = await import('jotai-devtools/utils')
  const { atom, createStore, useAtomValue } = await import('jotai')
  const { createElement } = await import('react')
  const { createRoot } = await import('react-dom/client')
  const value = atom<unknown>(first)
  const store = createStore()
  function App() {
    useAtomValue(value, { store })
    ;(utils[hook] as any)(hook === 'useAtomDevtools' ? value : 'atoms', { store })
    return null
  }
  const root = createRoot(window.document.querySelector('div'))
  root.render(createElement(App))
  const unmount = () => root.unmount()
  onTestFinished(async () => {
    unmount()
    await new Promise(setImmediate)
  })
  const { history } = await rig.recording()
  const latest = () =>
    hook === 'useAtomDevtools'
      ? history.latest
      : Object.values((history.latest as any)?.values ?? {})[0]
  const ids: number[] = []
  const set = async (next) => {
    const count = history.entries.length
    store.set(value, next)
    await vi.waitUntil(() => history.entries.length > count, { timeout: 10_000 })
    ids.push(history.entries.at(-1)!.id)
  }
  await expect.poll(latest).toHaveProperty('at')
  ids.push(history.idAt(history.entries.length))
  for (const next of values.slice(1)) await set(next)
  return { ...rig, ids, set, unmount, get: () => store.get(value) }
}

test.each(['useAtomDevtools', 'useAtomsDevtools'] as const)(
  '%s: a jump gives the very values, and recording goes on',
  async (hook) => {
    const warnings = captureWarnings()
    const app = await mount(hook)
    for (const index of [1, 0, 2, 3, 3]) {
      await app.jump(app.ids[index])
      expect(app.get()).toBe(values[index])
    }
    await app.set('more')
    if (hook === 'useAtomDevtools') {
      await app.command({ type: 'revert' })
      expect(app.get()).toBe(first)
    } else {
      await expect(app.jump(0)).rejects.toThrow('follows an entry')
      await expect(app.command({ type: 'revert' })).rejects.toThrow('follows an entry')
    }
    app.unmount()
    await expect(app.jump(null)).rejects.toThrow('takes no commands')
    expect(warnings.filter((text) => String(text).startsWith('Retrace'))).toEqual([])
  },
)
