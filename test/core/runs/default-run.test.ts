import { expect, test } from 'vitest'
import { defaultRun } from '../../../core/runs/default-run.ts'
import { loadsOf } from '../../../core/runs/loads.ts'
import { collapseRuns } from '../../../core/runs/names.ts'
import { chart, ended, listed, render, run } from '../../support/runs.ts'

const placeless = { place: undefined, location: undefined }
const old = { ...ended, load: 'old' }
const unknown = { maker: null }

test.each(
  Object.entries({
    "the app's store, though only charts have actions": [chart('a'), run('yes'), chart('b')],
    'the page, though a later render has actions': [run('yes'), render('a', { actions: 3 })],
    'the page that has closed, before its server': [render('a'), run('yes', ended)],
    "a server's store, before yesterday's page": [run('a', ended), render('yes', { after: 864e5 })],
    'the page, before its worker': [
      run('yes'),
      run('a', { runtime: 'worker', load: 'w', actions: 1 }),
    ],
    'the worker, if the page has only charts': [
      run('yes', { runtime: 'worker', load: 'w' }),
      chart('a'),
    ],
    'the newest page': [run('a', { actions: 5, load: 'other' }), run('yes')],
    'the tab that is still open': [run('yes'), run('a', old)],
    'the store with actions': [run('a'), run('yes', { store: 'cart', actions: 1 })],
    'the twin with actions': [run('yes', { actions: 1 }), run('a', { ordinal: 2 })],
    'the twin with more actions': [
      run('a', { actions: 2 }),
      run('yes', { ordinal: 2, actions: 3 }),
    ],
    'the twin that is rendered': [
      run('a', { actions: 2 }),
      run('yes', { ordinal: 2, actions: 2, subscribers: 1 }),
    ],
    'the store that a hot reload made': [
      run('a', { actions: 40 }),
      run('yes', { ordinal: 2, subscribers: 1, after: 9000 }),
    ],
    'the outer store in a single bundle': [
      run('yes', { ...unknown, store: 'shop', subscribers: 1 }),
      chart('a', unknown),
    ],
    'the newest store of a program': ['a', 'yes'].map((id) =>
      run(id, { runtime: 'process', store: id }),
    ),
    "a library's store, if there is no other": [chart('yes')],
    'the newest connected run without a place': [
      run('a', placeless),
      run('yes', placeless),
      run('b', { ...placeless, ...ended }),
    ],
    'the chosen store in the next load': [
      chart('a', { ...old, ordinal: 2, chosen: 1 }),
      run('b'),
      chart('c'),
      chart('yes', { ordinal: 2 }),
    ],
    'the chosen store under a new title': [
      run('a', { ...old, chosen: 1 }),
      run('b', { store: 'cart', actions: 1 }),
      run('yes', { app: 'Checkout' }),
    ],
    'the later of two choices': [chart('a', { chosen: 1 }), run('yes', { chosen: 2 })],
    'the chosen app, before a newer one': [
      run('yes', { chosen: 1 }),
      run('a', { load: 'b', location: 'http://other' }),
    ],
    "the app's store, while the chosen one is gone": [
      chart('a', { ...old, chosen: 1 }),
      run('yes'),
    ],
    'the chosen store of a page that has closed': [
      run('a', ended),
      chart('yes', { ...ended, chosen: 1 }),
    ],
    'the chosen name among runs without a place': [
      run('a', { ...placeless, ...ended, chosen: 1 }),
      run('yes', placeless),
      run('b', { ...placeless, app: 'Other' }),
    ],
  }),
)('the default is %s', (_name, runs) => {
  expect(defaultRun(listed(...runs))?.id).toBe('yes')
})

test.each([
  [
    'two stores in use',
    [
      run('a', { actions: 5, subscribers: 1 }),
      run('b', { ordinal: 2, actions: 1, subscribers: 1 }),
    ],
    ['own', 'own'],
  ],
  [
    'a busy store that nothing renders',
    [run('a', { subscribers: 1 }), run('b', { ordinal: 2, actions: 9 })],
    ['own', 'own'],
  ],
  [
    'a twin that was registered',
    [run('a', { actions: 1 }), run('b', { ordinal: 2, actions: 1, subscribers: 1 })],
    ['twin', 'own'],
  ],
  [
    'a store that a save made just before the page reloaded',
    [
      run('a', { ...ended, actions: 13, used: true, subscribers: 1 }),
      run('b', { ...ended, ordinal: 2, after: 9000, actions: 3, subscribers: 1 }),
    ],
    ['own', 'twin'],
  ],
  [
    'stores that a closed page had made in one go',
    [
      run('a', { ...ended, actions: 13, used: true, subscribers: 1 }),
      ...[2, 3, 4].map((ordinal) =>
        run(`s${ordinal}`, { ...ended, ordinal, actions: 1, after: ordinal === 2 ? 9000 : 1 }),
      ),
    ],
    ['own', 'own', 'own', 'own'],
  ],
  [
    'renders with actions',
    [1, 2, 3].map((ordinal) => render(`r${ordinal}`, { ordinal, actions: 2 })),
    ['repeat', 'repeat', 'own'],
  ],
])('the roles of %s', (_name, runs, roles) => {
  const [load] = loadsOf(listed(...runs))
  expect(runs.map(({ id }) => load.runs.find((it) => it.id === id)!.role)).toEqual(roles)
})

test("the app's first store stays listed among many that are busier", () => {
  const main = run('main', { subscribers: 1 })
  const others = [2, 3, 4].map((ordinal) =>
    run(`s${ordinal}`, { ordinal, actions: 1, after: 5000 }),
  )
  const [load] = loadsOf(listed(main, ...others))
  expect(collapseRuns(load, 2).shown.map(({ id }) => id)).toEqual(['s2', 's3', 'main'])
})
