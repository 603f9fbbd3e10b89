import { legacy_createStore as createStore } from 'redux'
import { expect, test } from 'vitest'
import { calculator, captureWarnings, storeOf } from '../../support/stores.ts'
import { rigWithGlobals } from './rig.ts'

test('getActionType, a wrapper with a time, and a paused start', async () => {
  const rig = await rigWithGlobals()
  const connection = rig.extension.connect({ getActionType: (action) => action.kind ?? action })
  connection.subscribe(() => {})
  connection.init(0, { isPaused: true })
  connection.send({ kind: 'unheard' }, 1)
  await rig.command({ type: 'pause', on: false })
  connection.send({ kind: 'named', by: 1 }, 2)
  connection.send({ action: { type: 'wrapped' }, timestamp: 1234 }, 3)
  await rig.listed(2)
  expect((await rig.recording()).history.entries).toMatchObject([
    { action: { type: 'named', by: 1 } },
    { action: { type: 'wrapped' }, time: 1234 },
  ])
})

test('a listener that parses later gets the fields that JSON keeps, and the rest is named', async () => {
  const warnings = captureWarnings()
  const rig = await rigWithGlobals()
  const connection = rig.extension.connect()
  let text
  connection.subscribe(({ state }) => (text = state ?? text))
  connection.init({ n: 0, at: new Date(0), actions: { inc() {} } })
  connection.send('inc', { n: 1 })
  expect(await rig.jump(0)).toMatchObject({ rebuilt: 'json' })
  expect([JSON.parse(text), warnings]).toEqual([
    { n: 0 },
    [expect.stringContaining('leaves out "at", "actions"')],
  ])
})

test("what has no effect says so once, but not for LogOnly's own defaults", async () => {
  const warnings = captureWarnings()
  const { extension } = await rigWithGlobals()
  const { composeWithDevToolsLogOnly } = await import('@redux-devtools/extension')
  createStore(calculator, composeWithDevToolsLogOnly())
  const store = { ...storeOf() }
  expect([store.getState(), warnings]).toEqual([{ n: 0 }, []])

  for (let round = 0; round < 2; round++) {
    extension.connect({ autoPause: true })
    extension.notifyErrors()
    expect(storeOf().liftedStore).toBeUndefined()
    extension.disconnect()
  }
  await expect
    .poll(() => warnings.map((text) => text.split(' ')[1]))
    .toEqual(['autoPause', 'notifyErrors()', 'store.liftedStore', 'disconnect()'])
})
