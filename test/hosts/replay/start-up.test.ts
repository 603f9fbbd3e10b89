import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { reloadApp } from '../../../core/client/reload.ts'
import { download } from '../../../inspector/sources/server.ts'
import { cliJson } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'
import { counterIn } from '../support/main-job.ts'
import { bundleAndServe } from '../support/static-site.ts'
import { openWorkspace } from '../support/workspace.ts'

const APP = `
  import 'redux-retrace/register'
  import { createAsyncThunk } from '@reduxjs/toolkit'
  import { makeStore } from '../make-store'
  import { render } from '../render'

  const store = makeStore()
  render(store)
  fetch('/total').then(() => store.dispatch({ type: 'counter/added', payload: 100 }))
  // The answer to this request comes right after the store's next change.
  window.request = () =>
    void store.dispatch(createAsyncThunk('user', () => new Promise((answer) => store.subscribe(answer)))())`

/** A page that adds 100 when a request of its start-up is answered, and then one click. */
async function open() {
  const { inspector, window, page } = await openWorkspace()
  const dir = createApp('esm', [])
  writeFileSync(join(dir, 'src/index.js'), APP)
  /** Decides when a request is answered. */
  const server = { whenAsked: (answer: () => void): unknown => answer() }
  await page.route('**/total', (route) => server.whenAsked(() => void route.fulfill({ json: 1 })))
  await page.goto(await bundleAndServe(dir))
  const counter = counterIn(page)
  const shows = (count: number) => expect.poll(() => counter.count().catch(() => {})).toBe(count)
  await shows(100)
  await counter.add()
  const viewer = await inspector.viewer()
  await expect.poll(() => viewer.sessions[0]?.actions).toBe(2)
  const replay = () => cliJson('replay', '--reload', '--url', inspector.url)
  return { inspector, window, page, server, counter, shows, viewer, replay }
}

test('an action of the start-up that comes late is not doubled, replay after replay', async () => {
  const { server, counter, viewer, replay, page } = await open()
  server.whenAsked = (answer) => setTimeout(answer, 1500)
  for (let time = 0; time < 2; time++) {
    const answered = page.waitForResponse('**/total')
    expect(await replay()).toEqual({ ok: true, changed: [], arising: [], notRun: [] })
    await answered
    const { history } = await viewer.load(viewer.sessions[0].id)
    expect([await counter.count(), history.entries.map(({ origin }) => origin)]).toEqual([
      101,
      ['start-up', undefined],
    ])
  }
})

test('one that is later than a replay can wait reaches the app, and the person is told', async () => {
  const { server, shows, window, replay } = await open()
  const asked = new Promise<() => void>((resolve) => (server.whenAsked = resolve))
  expect(await replay()).toMatchObject({ awaited: ['counter/added'] })
  await shows(101)
  ;(await asked)()
  await shows(201)
  await window.shows(/dispatched counter\/added after the replay.*twice/)
})

test('the person is told too if an early click hid that it was part of the start-up', async () => {
  const { page, server, counter, shows, window, replay } = await open()
  const nextAnswer = () => new Promise<() => void>((resolve) => (server.whenAsked = resolve))
  const [first] = await Promise.all([nextAnswer(), page.reload()])
  await counter.add()
  first()
  await shows(101)
  const [second] = await Promise.all([nextAnswer(), replay()])
  // This timer ends after the agent's, until which an action is put down to the replay itself.
  await page.evaluate('new Promise((resolve) => setTimeout(resolve, 60))')
  second()
  await window.shows(/dispatched counter\/added after the replay.*twice/)
})

test('what the person does while the replay waits is kept', async () => {
  const { inspector, server, shows, counter, viewer } = await open()
  server.whenAsked = () => {}
  const old = viewer.sessions[0].id
  const target = await reloadApp(viewer, old)
  const from = await download(inspector.url, old)
  await new Promise((isWaiting) => void viewer.command(target, { type: 'replay', from }, isWaiting))
  await counter.add()
  await shows(102)
})

test('the answer to an earlier request is not put down to a jump', async () => {
  const { page, viewer } = await open()
  await page.evaluate('request()')
  const { id } = viewer.sessions[0]
  await viewer.jump(id, 1)
  await expect.poll(() => viewer.sessions[0].actions).toBe(4)
  const { action, origin } = (await viewer.load(id)).history.entries[3]
  expect([action.type, origin]).toEqual(['user/fulfilled', undefined])
})
