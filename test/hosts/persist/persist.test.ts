import { readFileSync } from 'node:fs'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { build } from 'esbuild'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { useBrowser, watchConsole } from '../../support/browser.ts'
import { startRig } from '../../support/stores.ts'

const browser = useBrowser()
const fixtures = join(import.meta.dirname, 'fixtures')
let script: string
beforeAll(async () => {
  const entryPoints = [join(fixtures, 'app.js')]
  script = (await build({ entryPoints, bundle: true, write: false })).outputFiles[0].text
})

/** A page with two stores that have no name. */
async function open(search = '', storage = {}) {
  const rig = await startRig()
  const server = createServer(({ url }, response) =>
    response.end(
      url === '/app.js'
        ? script
        : '<!doctype html><title>kept</title><script src="/app.js"></script>',
    ),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const origin = `http://127.0.0.1:${(server.address() as any).port}`
  const localStorage = Object.entries<string>(storage).map(([name, value]) => ({ name, value }))
  const page = await browser.newPage({
    storageState: { cookies: [], origins: [{ origin, localStorage }] },
  })
  const messages = watchConsole(page)
  await page.goto(`${origin}/?url=${rig.url}${search}`)

  const sessionOf = async (store: number) => {
    const text = await page.evaluate((at) => (window as any).stores[at].retrace.export(), store)
    const { session } = JSON.parse(text.split('\n')[0])
    await vi.waitUntil(() => rig.viewer.sessions.some(({ id }) => id === session), {
      timeout: 20_000,
    })
    return session
  }
  return {
    page,
    messages,
    add: (store: number, item: string, times = 1) =>
      page.evaluate(
        ([at, text, count]: any) =>
          (window as any).stores[at].dispatch({ type: 'add', item: text.repeat(count) }) && null,
        [store, item, times],
      ),
    persist: async (store: number) =>
      rig.viewer.command(await sessionOf(store), { type: 'persist', on: true }),
    status: async (store: number) => (await rig.viewer.load(await sessionOf(store))).status,
    lists: () => page.evaluate(() => (window as any).lists()),
    ids: () =>
      page.evaluate(() => (window as any).stores[0].retrace.history().entries.map(({ id }) => id)),
  }
}

test('what the page dispatches as it unloads is kept', async () => {
  const app = await open()
  await app.persist(0)
  await app.page.evaluate(
    "addEventListener('pagehide', () => stores[0].dispatch({ type: 'add', item: 'draft' }))",
  )
  await app.page.reload()
  expect(await app.lists()).toEqual([['draft'], []])
})

test.each([
  ['plain', ''],
  ['Immutable.js', '&immutable'],
])('each %s store gets its own history back, at every reload', async (_, search) => {
  const app = await open(search)
  await app.add(0, 'first')
  await app.add(1, 'second')
  await app.persist(1)
  for (const expected of [['second'], ['second', 'more']]) {
    await app.page.reload()
    expect(await app.lists()).toEqual([[], expected])
    await app.add(1, 'more')
  }
  expect(app.messages).toEqual([])
})

test("what is redacted is kept in the app's own storage, and comes back", async () => {
  const app = await open('&redact=list,item')
  await app.add(0, 'sesame')
  await app.persist(0)
  await app.page.reload()
  expect(await app.lists()).toEqual([['sesame'], []])
  expect(await app.page.evaluate('JSON.stringify([localStorage, sessionStorage])')).toContain(
    'sesame',
  )
  expect(await app.page.evaluate('stores[0].retrace.export()')).not.toContain('sesame')
})

test.each(['nothing', 'maxAge', 'denylist', 'predicate', 'actionSanitizer', 'stateSanitizer'])(
  'with %s, the states and actions come back as they were, after a mutation too',
  async (option) => {
    const app = await open(`&with=${option}`)
    await app.persist(0)
    for (const item of ['a', 'b', 'c']) await app.add(0, item)
    await app.page.evaluate("stores[0].getState().list.push('pushed')")
    await app.add(0, 'd')
    const read = () => app.page.evaluate('[stores[0].retrace.stateAt(3), stores[0].getState()]')
    const states = await read()
    await app.page.reload()
    expect(await read()).toEqual(states)
    await app.page.evaluate('stores[0].retrace.skip(3)')
    expect((await app.lists())[0]).toEqual(['a', 'b', 'd'])
  },
)

test("a history that would fill the storage leaves room for the app's own data", async () => {
  const app = await open('&debug_session=full')
  await app.add(0, 'small')
  await app.page.evaluate("stores[0].dispatch({ type: 'large', text: 'x'.repeat(5e6) }), 0")
  await app.page.reload()
  await app.page.evaluate("localStorage.setItem('own', 'x'.repeat(9e5))")
  expect([await app.lists(), await app.ids()]).toEqual([[['small'], []], []])
})

test('with the storage full, the newest state comes back or none does, and the person is told', async () => {
  const app = await open()
  await app.add(0, 'small')
  await app.persist(0)
  await app.page.evaluate(
    () => (window as any).stores[0].dispatch({ type: 'large', text: 'x'.repeat(6e6) }) && null,
  )
  await app.add(0, 'newest')
  await app.page.reload()
  expect([await app.lists(), await app.ids()]).toEqual([[['small', 'newest'], []], []])
  await expect
    .poll(() => app.status(0))
    .toMatchObject({ persisted: true, notice: expect.stringMatching('without its history') })

  await app.add(0, 'x', 6e6)
  await app.page.reload()
  expect(await app.lists()).toEqual([[], []])
  await expect
    .poll(() => app.status(0))
    .toMatchObject({ persisted: false, notice: expect.stringMatching('storage is full') })
  await app.add(0, 'x', 6e6)
  await expect(app.persist(0)).rejects.toThrow('no room')
})

test('a kept state that breaks the app does so once', async () => {
  const app = await open()
  await app.add(0, 'poison')
  await app.persist(0)
  const startsAfterReload = async () => (
    await app.page.reload(),
    app.page.evaluate(() => !!(window as any).started)
  )
  expect([await startsAfterReload(), await startsAfterReload(), await startsAfterReload()]).toEqual(
    [false, true, true],
  )
  expect(app.messages).toEqual([
    'cannot render',
    expect.stringMatching('failed to start with the history'),
  ])
})

test('what the release with format version 1 kept is loaded, and kept on', async () => {
  const storage = JSON.parse(readFileSync(join(fixtures, 'storage-version-1.json'), 'utf8'))
  const app = await open('&debug_session=old', storage)
  expect([(await app.lists())[0], await app.ids()]).toEqual([
    ['a', 'c'],
    [1, 2, 3],
  ])
  await app.add(0, 'd')
  await app.page.reload()
  expect((await app.lists())[0]).toEqual(['a', 'c', 'd'])
})
