import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { isRetraceAt } from '../../../inspector/sources/server.ts'
import { connectViewer, startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { freePort, ROOT, start } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'
import { upgrade } from '../server/requests.ts'
import { startVite } from './dev-server.ts'

test('when the first of two apps ends, the second has an inspector and its whole run', async () => {
  const first = await startVite()
  const second = await startVite({ port: first.port })
  const store = storeOf(calculator, { url: second.relayUrl })
  store.dispatch(add(1))
  await store.retrace.flush()
  await first.server.close()
  store.dispatch(add(2))
  await store.retrace.flush()

  const viewer = await connectViewer(second.inspectorUrl)
  expect((await viewer.load(viewer.sessions[0].id)).history.latest).toEqual({ n: 3 })
  await second.server.close()
  expect(await isRetraceAt(second.inspectorUrl)).toBe(false)
})

test("the plugin takes the place of another's inspector that ends, with no page open", async () => {
  const other = await startTestInspector({ port: await freePort() })
  const { inspectorUrl, printed } = await startVite({ port: other.port })
  await other.close()
  await expect.poll(() => isRetraceAt(inspectorUrl)).toBe(true)
  expect(printed).toEqual([])
})

test('a port that something else holds is named once, sent nothing, and taken when it is free', async () => {
  const port = await freePort()
  const upgraded = vi.fn()
  const stranger = createServer((_, response) => response.end()).on('upgrade', upgraded)
  await once(stranger.listen(port, '127.0.0.1'), 'listening')
  const { relayUrl, printed } = await startVite({ port })
  expect([await upgrade(relayUrl), await upgrade(relayUrl)]).toEqual([503, 503])
  expect(printed).toEqual([expect.stringMatching(/is taken.*the plugin's option "port"/)])
  expect(upgraded).not.toHaveBeenCalled()
  stranger.close().closeAllConnections()
  await expect.poll(() => upgrade(relayUrl)).toBe(101)
})

test('an inspector that wants a token is joined with RETRACE_TOKEN', async () => {
  const { port } = await startTestInspector({ token: 'open-sesame' })
  expect((await startVite({ port })).printed.join()).toContain('RETRACE_TOKEN')
  vi.stubEnv('RETRACE_TOKEN', 'old')
  expect((await startVite({ port })).printed.join()).toContain('wants another token')
  vi.stubEnv('RETRACE_TOKEN', 'open-sesame')
  onTestFinished(() => void vi.unstubAllEnvs())
  expect(await upgrade((await startVite({ port })).relayUrl)).toBe(101)
})

test('a url without a port starts no inspector', async () => {
  const { server, printed } = await startVite({ url: 'ws://retrace.localhost' })
  server.printUrls()
  expect(printed.at(-1)).toMatch(/Retrace: http:\/\/retrace.localhost$/)
})

test('a url with a port on loopback starts one there', async () => {
  const url = `ws://127.0.0.1:${await freePort()}`
  await startVite({ url })
  expect(await isRetraceAt(url)).toBe(true)
})

test('under Vitest no inspector starts, whatever the mode', async () => {
  const [root, port] = [temporaryDirectory(), await freePort()]
  writeFileSync(
    join(root, 'vite.config.mjs'),
    `import { retrace } from ${JSON.stringify(join(ROOT, 'dist/vite.js'))}
    export default { plugins: [retrace({ port: ${port}, save: false })], test: { globals: true } }`,
  )
  writeFileSync(
    join(root, 'port.test.js'),
    `test('is free', () => expect(fetch('http://127.0.0.1:${port}')).rejects.toThrow())`,
  )
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs')
  const run = start(process.execPath, [vitest, 'run', '--mode', 'development'], { cwd: root })
  const { code, stdout, stderr } = await run.ended
  expect(code, stdout + stderr).toBe(0)
})
