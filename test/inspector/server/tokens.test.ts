import { expect, test } from 'vitest'
import { addressOf, startTestInspector } from '../../support/inspector.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'
import { connectRaw, counterLines, openMessage, recordRun } from './raw-agent.ts'
import { status, upgrade } from './requests.ts'

const token = 'open sesame'

/** What an address may do: record, record as the remote client, view, read, and load the window. */
function rightsOf(address: string, headers = {}) {
  const url = address.replace(/^ws/, 'http')
  return Promise.all([
    ...['/', '/socketcluster/', '/viewer'].map((path) => upgrade(addressOf(url, path), headers)),
    ...['/api/sessions', '/'].map((path) => status(addressOf(url, path), headers)),
  ])
}

test("the window's token has every right, and the one that is printed for apps only records", async () => {
  const { url, appUrl, port, printed } = await startTestInspector({ token })
  expect(printed.join('\n')).toContain(`retrace({ url: '${appUrl}' })`)
  expect(appUrl).not.toContain('sesame')
  expect(await rightsOf(url)).toEqual([101, 101, 101, 200, 200])
  expect(await rightsOf(appUrl)).toEqual([101, 101, 401, 401, 401])
  expect(await rightsOf(`http://127.0.0.1:${port}`)).toEqual([401, 401, 401, 401, 401])
  expect(printed.join('\n')).toContain('whose token can only record')
})

test('the record token is no way to the cookie, nor good as one', async () => {
  const { appUrl, port } = await startTestInspector({ token })
  expect((await fetch(appUrl.replace('ws', 'http'))).headers.has('set-cookie')).toBe(false)
  const cookie = `retrace-token-${port}=${new URL(appUrl).searchParams.get('token')}`
  expect(await rightsOf(`http://127.0.0.1:${port}`, { cookie })).toEqual([401, 401, 401, 401, 401])
})

test("the window's cookie holds the token, and lets no other site's page in", async () => {
  const { url, port } = await startTestInspector({ token })
  const cookie = (await fetch(url)).headers.get('set-cookie')!.split(';')[0]
  expect(decodeURIComponent(cookie)).toContain(token)
  const bare = `http://127.0.0.1:${port}`
  expect(await rightsOf(bare, { cookie })).toEqual([101, 101, 101, 200, 200])
  const foreign = await rightsOf(bare, { cookie, origin: 'https://other.test' })
  expect(foreign.slice(0, 4)).toEqual([403, 403, 403, 403])
})

test('either token in the address lets a page of another origin record, and no more', async () => {
  const { url, appUrl } = await startTestInspector({ token })
  for (const address of [url, appUrl]) {
    const rights = await rightsOf(address, { origin: 'https://shop.test' })
    expect(rights.slice(0, 4)).toEqual([101, 101, 403, 403])
  }
})

test('as a user name, which is all that the remote client can send, a token only records', async () => {
  const { appUrl, port } = await startTestInspector({ token })
  const as = (user: string) => rightsOf(`http://${encodeURIComponent(user)}@127.0.0.1:${port}`)
  for (const user of [token, new URL(appUrl).searchParams.get('token')!])
    expect(await as(user)).toEqual([101, 101, 401, 401, 401])
  expect(await as('wrong')).toEqual([401, 401, 401, 401, 401])
})

test('an app with the record token takes commands, and carries on its run after a restart', async () => {
  const first = await startTestInspector({ token })
  const store = storeOf(calculator, { url: first.appUrl })
  store.dispatch(add(1))
  await store.retrace.flush()
  await first.close()
  const second = await startTestInspector({ token, port: first.port, dir: first.dir })
  store.dispatch(add(2))
  await store.retrace.flush()
  const viewer = await second.viewer()
  expect(viewer.sessions).toMatchObject([{ actions: 2, live: true }])
  await viewer.jump(viewer.sessions[0].id, 1)
  expect(store.getState()).toEqual({ n: 1 })
})

test("the record token opens no other app's run, also after a restart", async () => {
  const first = await startTestInspector({ token })
  await recordRun(first.agentUrl, 'keyless', 1)
  const owner = await connectRaw(first.appUrl)
  await owner.open('keyed', {}, 'secret')
  await owner.record('keyed', counterLines(1, 2))
  await first.close()

  const { appUrl, agentUrl } = await startTestInspector({ token, dir: first.dir })
  for (const session of ['keyless', 'keyed']) {
    const intruder = await connectRaw(appUrl)
    intruder.send(openMessage(session, {}, 'guess'))
    expect((await intruder.closed).reason).toMatch('belongs to another recording')
  }
  expect(await (await connectRaw(appUrl)).open('keyed', {}, 'secret')).toBe(2)
  expect(await (await connectRaw(agentUrl)).open('keyless')).toBe(2)
})

test('a report that cannot be read is said in the window', async () => {
  const { url, viewer } = await startTestInspector()
  expect((await fetch(url, { method: 'POST', body: '{' })).status).toBe(400)
  expect((await viewer()).linkNotices[0].text).toMatch('Refused a report')
})
