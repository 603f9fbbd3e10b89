import { once } from 'node:events'
import { createServer } from 'node:http'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { start } from '../../support/processes.ts'

const browser = useBrowser()
const here = import.meta.dirname

/** The real client, always given this server's address and port. */
const appWith = (port: number, options: object) => `
  import { devToolsEnhancer } from '@redux-devtools/remote'
  import { legacy_createStore as createStore } from 'redux'
  const options = ${JSON.stringify({ realtime: true, hostname: '127.0.0.1', ...options, port })}
  createStore((n = 0) => n + 1, devToolsEnhancer(options)).dispatch({ type: 'add' })`

const inNode = (code: string) =>
  start(process.execPath, ['--input-type=module', '-e', code], { cwd: here })

async function inBrowser(code: string) {
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: here },
    bundle: true,
    write: false,
    define: { global: 'globalThis' },
  })
  const page = await browser.newPage()
  const site = createServer((_, response) => response.end('app'))
  await once(site.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void site.close())
  await page.goto(`http://127.0.0.1:${(site.address() as any).port}`)
  await page.evaluate(outputFiles[0].text)
}

async function guarded() {
  const inspector = await startTestInspector({ token: 'secret' })
  const viewer = await inspector.viewer()
  const refusals = () => [
    ...inspector.printed.filter((line) => line.startsWith('Refused')),
    ...viewer.linkNotices.map(({ text }) => text),
  ]
  /** In the terminal and in the window. */
  const says = (cause: RegExp) =>
    expect.poll(refusals).toEqual(Array(2).fill(expect.stringMatching(cause)))
  return { ...inspector, viewer, says }
}

test.each([
  ['127.0.0.1', /did not give the token.*hostname: 'TOKEN@HOST'/],
  ['stale@127.0.0.1', /gave a wrong token.*hostname: 'TOKEN@HOST'/],
])(
  'the client at %s is refused, with the cause and how it takes a token',
  async (hostname, cause) => {
    const { port, says, viewer } = await guarded()
    inNode(appWith(port, { hostname }))
    await says(cause)
    expect(viewer.sessions).toEqual([])
  },
)

test('a report without the token is said in the window, with the option that takes one', async () => {
  const { port, says } = await guarded()
  inNode(appWith(port, { realtime: false, sendOn: 'add' }))
  await says(/did not give the token.*sendTo: 'http:\/\/HOST:PORT\/\?token=TOKEN'/)
})

test('a browser gives its token only when asked, which is no refusal', async () => {
  const { port, appUrl, viewer, says } = await guarded()
  const token = new URL(appUrl).searchParams.get('token')
  await inBrowser(appWith(port, { hostname: `${token}@127.0.0.1` }))
  await expect.poll(() => viewer.sessions).toMatchObject([{ live: true }])
  await inBrowser(appWith(port, { hostname: 'stale@127.0.0.1' }))
  await says(/gave a wrong token/)
})

test('a browser that has no token to give is said in the window', async () => {
  const { port, says } = await guarded()
  await inBrowser(appWith(port, {}))
  await says(/did not give the token.*hostname/)
})

test('sendOnError: 2 throws in the client itself, before any connection', async () => {
  const { port } = await guarded()
  const { stderr } = await inNode(appWith(port, { realtime: false, sendOnError: 2 })).ended
  expect(stderr).toMatch(/TypeError: .*liftedStore[^]*@redux-devtools\/remote/)
})
