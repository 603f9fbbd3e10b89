import { once } from 'node:events'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { recordLine } from '../../../core/recording/records.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli, cliJson, ROOT, start } from '../../support/processes.ts'
import { connectMcp } from '../mcp/mcp-client.ts'
import { startVite } from '../vite/dev-server.ts'
import { connectRaw, counterLine } from './raw-agent.ts'

/** Records one action with that frame in its stack, and gives the frame as the recording keeps it. */
async function keptFrame(inspector, place: string, headers = {}) {
  const session = crypto.randomUUID()
  const app = await connectRaw(inspector.agentUrl, { headers })
  await app.open(session, { started: Date.now() })
  const entry = { kind: 'entry', id: 1, time: Date.now(), stack: `at buy (${place})` }
  const body = JSON.stringify({ ...entry, action: { type: 'buy' } }).slice(1, -1)
  await app.record(session, counterLine(1) + recordLine(2, body))
  const { traces } = await (await inspector.viewer()).load(session)
  await expect.poll(() => traces.size).toBe(1)
  return traces.get(entry.stack)[0]
}

test('a recording and its export keep seven lines around a frame, and none on request', async () => {
  const root = temporaryDirectory()
  const lines = Array.from({ length: 20 }, (_, index) => `code_${index + 1}()`)
  writeFileSync(join(root, 'buy.js'), lines.join('\n'))
  const inspector = await startTestInspector({ root })
  const frame = await keptFrame(inspector, `${join(root, 'buy.js')}:10:1`)
  expect(frame.source).toEqual({ firstLine: 7, lines: lines.slice(6, 13) })

  const file = join(root, 'run.retrace')
  const exportedLines = () => readFileSync(file, 'utf8').match(/code_\d+\(\)/g) ?? []
  await cli('export', file, '--url', inspector.url)
  expect(exportedLines()).toEqual(frame.source.lines)
  await cli('export', file, '--no-source', '--url', inspector.url)
  expect(exportedLines()).toEqual([])
  expect((await cliJson('trace', 1, '--session', file)).dispatched).toMatchObject([
    { file: 'buy.js', line: 10 },
  ])

  const mcp = await connectMcp(['--url', inspector.url, '--allow-control'], root)
  await mcp.texts('export', { file })
  expect(exportedLines()).toHaveLength(7)
  await mcp.texts('export', { file, source: false })
  expect(exportedLines()).toEqual([])
})

test("a file outside the project counts only if the app's source map holds its text", async () => {
  const outer = temporaryDirectory()
  const [root, linked] = [join(outer, 'project'), join(outer, 'linked.js')]
  mkdirSync(root)
  writeFileSync(linked, 'onDisk()')
  const contents = { '/same.js': ['onDisk()'], '/other.js': ['guessed()'], '/none.js': undefined }
  const devServer = createServer(({ url }, response) => {
    const sources = [pathToFileURL(linked).href]
    const map = { version: 3, names: [], mappings: 'AAAA', sources, sourcesContent: contents[url!] }
    const data = `data:application/json;base64,${btoa(JSON.stringify(map))}`
    response.end(`compiled()\n//# source${'MappingURL'}=${data}`)
  })
  await once(devServer.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void devServer.close())
  const origin = `http://127.0.0.1:${(devServer.address() as any).port}`

  const inspector = await startTestInspector({ root })
  const shown = async (script: string) => {
    const { path, source } = await keptFrame(inspector, `${origin}${script}:1:1`, { origin })
    return [path, source?.lines]
  }
  expect(await shown('/same.js')).toEqual([linked, ['onDisk()']])
  expect(await shown('/other.js')).toEqual([undefined, ['guessed()']])
  expect(await shown('/none.js')).toEqual([undefined, undefined])
})

test('the root that a Vite plugin on this machine names counts as the project', async () => {
  const inspector = await startTestInspector({ root: temporaryDirectory() })
  const { server, origin } = await startVite({ url: inspector.agentUrl })
  const file = join(server.config.root, 'buy.js')
  writeFileSync(file, 'buy()')
  expect((await keptFrame(inspector, `${origin}/buy.js:1:1`, { origin })).path).toBe(file)
})

test('redact does not apply to the lines of source', async () => {
  const root = temporaryDirectory()
  const inspector = await startTestInspector({ root })
  const imported = (path: string) => JSON.stringify(pathToFileURL(join(ROOT, path)))
  const code = `
    import { legacy_createStore } from ${imported('node_modules/redux/dist/redux.mjs')}
    import { retrace } from ${imported('dist/index.js')}
    const options = { url: '${inspector.agentUrl}', trace: true, redact: ['password'] }
    const store = legacy_createStore(() => 0, retrace(options))
    store.dispatch({ type: 'login', password: 'sesame' })
    await store.retrace.flush()`
  writeFileSync(join(root, 'app.mjs'), code)
  await start(process.execPath, ['app.mjs'], { cwd: root }).ended
  expect((await cli('action', 1, '--url', inspector.url)).stdout).toMatch(/password: .*redacted/)
  expect((await cli('trace', 1, '--url', inspector.url)).stdout).toContain("password: 'sesame'")
})
