import '@angular/compiler'
import * as angular from '@angular/core'
import { provideStore, ReducerManager, Store } from '@ngrx/store'
import { provideStoreDevtools } from '@ngrx/store-devtools'
import { expect, onTestFinished, test } from 'vitest'
import { download } from '../../../inspector/sources/server.ts'
import { captureWarnings } from '../../support/stores.ts'
import { rigWithGlobals } from './rig.ts'

const list = (state: unknown[] = [], { type, item }: any) =>
  type === 'add' ? [...state, item] : state
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1)

async function start(options = {}, before = (_extension) => {}) {
  const rig = await rigWithGlobals()
  before(rig.extension)
  const injector = angular.createEnvironmentInjector(
    [
      { provide: angular.ɵINJECTOR_SCOPE, useValue: 'root' },
      { provide: angular.ErrorHandler, useValue: new angular.ErrorHandler() },
      provideStore({ list }),
      provideStoreDevtools(options),
    ],
    angular.Injector.NULL as any,
  )
  onTestFinished(() => injector.destroy())
  const store = injector.get(Store)
  const seen: any[] = []
  store.subscribe((state) => seen.push(state))
  return {
    ...rig,
    injector,
    seen,
    shown: () => seen.at(-1).list,
    add: (...items) => items.forEach((item) => store.dispatch({ type: 'add', item })),
    lists: async (count) => (await rig.listed(count)).map(([id, state]) => [id, state.list]),
  }
}

test('until it is asked to travel, the app is notified as without Retrace', async () => {
  const warnings = captureWarnings()
  const app = await start({}, (extension) => extension.connect({ name: 'an earlier connection' }))
  app.add(1)
  expect(await app.lists(1)).toEqual([[1, [1]]])
  expect([app.seen, warnings]).toEqual([[{ list: [] }, { list: [1] }], []])
})

test('with maxAge the server keeps every entry, and those that NgRx dropped say so', async () => {
  const app = await start({ maxAge: 5 })
  app.add(...upTo(10))
  for (const id of [0, 2, 5]) await expect(app.jump(id)).rejects.toThrow('maxAge')
  await expect(app.skip(6)).rejects.toThrow('maxAge')
  for (const id of [8, 6, 10, 7]) {
    await app.jump(id)
    expect([app.shown(), (await app.recording()).status.cursor ?? 10]).toEqual([upTo(id), id])
  }
  app.add(11, 12)
  expect(await app.lists(12)).toEqual(upTo(12).map((id) => [id, upTo(id)]))
  await app.jump(null)
  await app.skip(9)
  expect((await app.lists(12)).slice(7, 10)).toEqual([
    [8, upTo(8)],
    [9, upTo(8)],
    [10, [...upTo(8), 10]],
  ])
})

test('an action in the past is recorded with the state that it led to', async () => {
  const app = await start()
  app.add(1, 2, 3)
  await app.jump(1)
  app.add(4)
  await app.dispatch({ type: 'add', item: new Date(5) })
  expect((await app.lists(5)).slice(3)).toEqual([
    [4, upTo(4)],
    [5, [...upTo(4), new Date(5)]],
  ])
  expect([app.shown(), (await app.recording()).status.cursor]).toEqual([[1], 1])
})

test('skip, sweep and commit, after which ids go on counting', async () => {
  const app = await start()
  app.add(1, 2, 3)
  await app.skip(1)
  expect(app.shown()).toEqual([2, 3])
  await app.command({ type: 'sweep' })
  expect(await app.lists(2)).toEqual([
    [2, [2]],
    [3, [2, 3]],
  ])
  await expect(app.command({ type: 'reorder', id: 3, beforeId: 2 })).rejects.toThrow('NgRx')
  await app.command({ type: 'commit' })
  app.add(4, 5)
  await app.skip(4)
  expect(await app.lists(2)).toEqual([
    [4, [2, 3]],
    [5, [2, 3, 5]],
  ])
  await app.jump(0)
  expect(app.shown()).toEqual([2, 3])
})

test('a pause and a lazy feature leave the earlier entries as they were', async () => {
  const app = await start()
  app.add(1)
  app.injector.get(ReducerManager).addReducer('lazy', (state = 0) => state)
  await app.command({ type: 'pause', on: true })
  app.add(2)
  await app.command({ type: 'pause', on: false })
  app.add(3)
  expect(await app.listed(4)).toEqual([
    [1, { list: [1] }],
    [2, { list: [1], lazy: 0 }],
    [3, { list: [1, 2], lazy: 0 }],
    [4, { list: [1, 2, 3], lazy: 0 }],
  ])
  await expect(app.jump(1)).rejects.toThrow('pause')
  await app.jump(3)
  expect(app.shown()).toEqual([1, 2])
})

test('an import that is longer than maxAge never jumps to a wrong state', async () => {
  const app = await start({ maxAge: 3 })
  await app.import(JSON.stringify(upTo(5).map((item) => ({ type: 'add', item }))))
  for (const [id, state] of await app.lists(5)) {
    const outcome = await app.jump(id).then(app.shown, ({ message }) => message)
    expect(outcome).toEqual(id > 3 ? state : expect.stringContaining('maxAge'))
  }
})

test('with a blocklist and a sanitizer, ids and states stay in step', async () => {
  const app = await start({
    actionsBlocklist: ['noise'],
    actionSanitizer: (action) => ({ ...action }),
    stateSanitizer: (state) => ({ ...state }),
  })
  app.add(1)
  app.injector.get(Store).dispatch({ type: 'noise' })
  app.add(2)
  await app.jump(1)
  app.add(3)
  expect([app.shown(), await app.lists(3)]).toEqual([[1], upTo(3).map((id) => [id, upTo(id)])])
})

test('an import gives the app its own classes, or is refused', async () => {
  class Point {
    x = 1
  }
  const app = await start()
  app.add(new Point(), new Date(1))
  const text = app.export()
  app.add(3)
  await expect(app.import(text.replaceAll('Point', 'Vector'))).rejects.toThrow('Vector')
  await app.import(text)
  expect(app.shown()).toStrictEqual([new Point(), new Date(1)])
  const [[id]] = await app.lists(2)
  await app.jump(id)
  expect(app.shown()).toStrictEqual([new Point()])
})

test('a skip is refused during a pause, whose actions NgRx cannot run again', async () => {
  const app = await start()
  app.add(1, 2)
  await app.lists(2)
  await app.command({ type: 'pause', on: true })
  app.add(3)
  await expect(app.skip(1)).rejects.toThrow('is paused')
  expect((await app.lists(3))[0]).toEqual([1, [1]])
})

test('an import says if running the actions again gave another state', async () => {
  captureWarnings()
  const app = await start()
  app.add(1, 2)
  app.injector.get(ReducerManager).addReducer('adds', (n = 0, { type }) => n + +(type === 'add'))
  app.add(3)
  await app.lists(4)
  const text = await download(app.inspector.url, await app.session())
  expect(await app.command({ type: 'import', text })).toEqual({
    notice: expect.stringContaining('differs'),
  })
  const { status, history, baseTime } = await app.recording()
  expect([status.notice, history.latest]).toMatchObject([
    expect.stringContaining('differs'),
    { adds: 3 },
  ])
  expect(baseTime).toBeLessThanOrEqual(history.entries[0].time)

  const again = await download(app.inspector.url, await app.session())
  expect(await app.command({ type: 'import', text: again })).toEqual({})
  expect((await app.recording()).status.notice).toBeUndefined()
})
