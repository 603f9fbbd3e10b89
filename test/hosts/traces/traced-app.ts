import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { connectViewer } from '../../support/inspector.ts'
import { createApp } from '../support/app.ts'

export const BUY = '  store.dispatch(cart.actions.added(price))'
export const REFUND = '  store.dispatch(cart.actions.added(-5))'
export const TOTAL = '      state.total += Number(action.payload)'

/** A copy of apps/traced/. Its page has the globals `buy` and `refund`, which dispatch. */
export function createTracedApp(agentUrl: string) {
  const code = `export const url = '${agentUrl}'\n`
  const dir = createApp('traced', [{ file: 'src/inspector.js', code }])
  const edit = (file: string, change: (text: string) => string) =>
    writeFileSync(join(dir, file), change(readFileSync(join(dir, file), 'utf8')))
  return { dir, edit, addLinesAbove: (file: string) => edit(file, (text) => `// 1\n// 2\n${text}`) }
}

/** The app's first frame of a stack, with the line of code that it marks. */
async function firstFrame(url: string, request: object) {
  const response = await fetch(`${url}/api/trace`, {
    method: 'POST',
    body: JSON.stringify(request),
  })
  const [frame] = (await response.json()).frames
  return { ...frame, code: frame.source?.lines[frame.line - frame.source.firstLine] }
}

/** Playwright's or Puppeteer's. */
interface AppPage {
  url(): string
  evaluate(code: string): Promise<unknown>
}

/** Asks a server about the run of the page that was loaded last. */
export async function followPage(url: string, page: AppPage, formerSession?: string) {
  await vi.waitUntil(() => page.evaluate(`'buy' in globalThis`).catch(() => false), 120_000)
  const viewer = await connectViewer(url)
  const origin = new URL(page.url()).origin
  const recording = await vi.waitUntil(async () => {
    const live = await Promise.all(
      viewer.sessions.filter(({ live }) => live).map(({ id }) => viewer.load(id)),
    )
    return live.find(({ header }) => header.location === origin && header.session !== formerSession)
  }, 30_000)
  const { session } = recording.header
  const { history } = recording
  const dispatched = (id: number, server = url) => {
    const { stack, time } = history.entries[id - 1]
    return firstFrame(server, { session, stack, time })
  }
  return {
    session,
    recording,
    dispatched,
    /** Calls one of the page's globals, and gives the frame that its action was dispatched from. */
    async call(name: string) {
      const id = history.entries.length + 1
      await page.evaluate(`void ${name}()`)
      await vi.waitUntil(() => history.entries.length >= id, 30_000)
      return dispatched(id)
    },
    async written(id: number, path: string[]) {
      const { stack } = (await viewer.command(session, { type: 'written', id, path })) as any
      return firstFrame(url, { session, stack, time: Date.now() })
    },
  }
}
