import { mkdtemp, readFile, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Page } from 'playwright'
import { createServer, normalizePath } from 'vite'
import { DemoPage } from './demo-page.ts'

export const DEMO = join(import.meta.dirname, '../../demo-app')

/** What `--reducer` takes for the demo. */
export const DEMO_REDUCER = join(DEMO, 'src/app/root-reducer.ts')

/** The edit that mends the coupon exercise: `demo.edit(...COUPON_FIX)`. */
export const COUPON_FIX = [
  'features/cart/cart-slice.ts',
  'return Number(coupon.discount)',
  'return parseFloat(coupon.discount)',
] as const

export type Demo = Awaited<ReturnType<typeof startDemo>>

/**
 * Serves the demo on a free port. It imports the built agent, and sends to the inspector at that
 * http:// or ws:// address; with `false` it only records. The caller closes it.
 */
export async function startDemo(inspectorUrl: string | false) {
  const edited = new Map<string, string>()
  const agentUrl = inspectorUrl ? inspectorUrl.replace(/^http/, 'ws') : 'off'
  // Two servers that share a cache replace each other's files.
  const cacheDir = await mkdtemp(join(tmpdir(), 'retrace-demo-'))
  const server = await createServer({
    root: DEMO,
    cacheDir: join(cacheDir, 'node_modules/.vite'),
    logLevel: 'error',
    define: { 'import.meta.env.VITE_RETRACE_URL': JSON.stringify(agentUrl) },
    server: { port: 0, watch: null },
    plugins: [{ name: 'edited-files', enforce: 'pre', load: (id) => edited.get(id) }],
  })
  await server.listen()
  const url = server.resolvedUrls!.local[0]
  const announce = (file: string) => server.watcher.emit('change', file)

  return {
    url,

    /** Resolves once the catalogue has loaded, so no action is still to come. */
    async open(page: Page, path = '/'): Promise<DemoPage> {
      await page.goto(new URL(path, url).href)
      const shop = new DemoPage(page)
      await shop.settled()
      return shop
    },

    /**
     * Hot-reloads a file of demo-app/src/ as if it had been edited and saved; the file on disk
     * stays as it is. `DemoPage.hotReload` waits for a page to take the edit.
     */
    async edit(file: string, before: string, after: string): Promise<void> {
      const path = normalizePath(join(DEMO, 'src', file))
      const text = edited.get(path) ?? (await readFile(path, 'utf8'))
      if (!text.includes(before)) throw new Error(`${file} does not contain "${before}".`)
      edited.set(path, text.replace(before, after))
      announce(path)
    },

    undoEdits(): void {
      const files = [...edited.keys()]
      edited.clear()
      files.forEach(announce)
    },

    async close(): Promise<void> {
      await server.close()
      await rm(cacheDir, { recursive: true, force: true })
    },
  }
}
