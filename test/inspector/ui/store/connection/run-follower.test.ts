import { expect, test } from 'vitest'
import { RunFollower } from '../../../../../inspector/ui/store/connection/run-follower.ts'
import { chart, ended, listed, render, run } from '../../../../support/runs.ts'

/** A window that is told of each run as it starts or changes. */
function openWindow() {
  const follower = new RunFollower(null)
  const runs = new Map()
  const window = {
    shown: null as string | null,
    isInUse: false,
    sees(...changed) {
      for (const it of changed) runs.set(it.id, { ...runs.get(it.id), ...it })
      window.shown =
        follower.next(listed(...runs.values()), window.shown, window.isInUse) ?? window.shown
      return window.shown
    },
  }
  return window
}

test.each([
  ['a server render', render('wrong', { actions: 2 })],
  ['a chart', chart('wrong')],
  ['a twin', run('wrong', { ordinal: 2, actions: 2 })],
  ["a worker's store", run('wrong', { runtime: 'worker', load: 'worker', actions: 2 })],
  ['an earlier run', run('wrong', { ...ended, load: 'old' })],
])("the window leaves %s when the app's store appears", (_name, wrong) => {
  const window = openWindow()
  const right = { ...run('right', { actions: 2, subscribers: 1 }), started: wrong.started + 1 }
  expect([window.sees(wrong), window.sees(right)]).toEqual(['wrong', 'right'])
})

test('it stays on a run in which an entry is selected', () => {
  const window = openWindow()
  window.sees(chart('chart'))
  window.isInUse = true
  expect(window.sees(run('app'))).toBe('chart')
})

test('it stays when another tab, app or store appears, and waits for its own app to reload', () => {
  const window = openWindow()
  window.sees(run('first', { actions: 9 }))
  window.sees(run('cart', { store: 'cart', actions: 20 }))
  window.sees(run('other', { load: 'other', location: 'http://other', app: 'Other', actions: 1 }))
  window.sees(run('tab', { load: 'tab', actions: 1 }), render('render'))
  expect(window.sees({ id: 'tab', ...ended }, { id: 'first', ...ended })).toBe('first')
  expect(window.sees({ id: 'cart', ...ended })).toBe('first')
  expect(window.sees(run('second', { load: 'second' }))).toBe('second')
})

test('it follows the store that the person opened into the next load, however late that comes', () => {
  const window = openWindow()
  window.sees(run('app'), chart('chart'))
  window.shown = 'chart'
  expect(window.sees()).toBe('chart')
  window.sees({ id: 'app', ...ended }, { id: 'chart', ...ended }, run('app 2', { load: 'next' }))
  expect(window.sees(chart('chart 2', { load: 'next' }))).toBe('chart 2')
})

test('it stays on an earlier run that the person opened', () => {
  const window = openWindow()
  window.sees(run('old', { ...ended, load: 'old' }), run('app'))
  window.shown = 'old'
  expect(window.sees(run('next', { load: 'next' }))).toBe('old')
})

test('a choice of the run that is shown already replaces the choice before', () => {
  const window = openWindow()
  window.sees(run('app'), chart('chart', { chosen: 1 }))
  window.sees({ id: 'app', ...ended }, { id: 'chart', ...ended }, run('app 2', { load: 'next' }))
  expect(window.sees({ id: 'app 2', chosen: 2 })).toBe('app 2')
  expect(window.sees(chart('chart 2', { load: 'next' }))).toBe('app 2')
})
