import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector } from '../../support/inspector.ts'
import { freePort } from '../../support/processes.ts'
import { HOSTS } from '../support/app.ts'
import { startTool } from '../support/workspace.ts'
import { BUY, createTracedApp, followPage, REFUND, TOTAL } from './traced-app.ts'

const TIP = '    store.dispatch(cart.actions.added(1))'
const browser = useBrowser()

test.each(['turbopack', 'webpack'])(
  'traces in Next.js with %s are true across a hot update',
  async (bundler) => {
    const [port, nextPort] = [await freePort(), await freePort()]
    const app = createTracedApp(`ws://127.0.0.1:${port}`)
    cpSync(join(HOSTS, 'apps/next/next.config.mjs'), join(app.dir, 'next.config.mjs'))
    const { url } = await startTestInspector({ port, root: app.dir })
    const args = ['dev', `--${bundler}`, '--hostname', '127.0.0.1', '--port', String(nextPort)]
    await startTool('next/dist/bin/next', args, app.dir, port).printed(/Ready/)
    const page = await browser.newPage()
    await page.goto(`http://127.0.0.1:${nextPort}`, { timeout: 150_000 })
    const run = await followPage(url, page)

    const path = join(app.dir, 'src/buy.js')
    expect(await run.call('buy')).toMatchObject({
      mapped: true,
      file: 'src/buy.js',
      line: 6,
      code: BUY,
      path,
    })
    expect(await run.call('tip')).toMatchObject({ file: 'app/page.jsx', line: 9, code: TIP })

    await page.evaluate('void (globalThis.oldTip = tip)')
    app.edit('app/page.jsx', (text) =>
      text.replace('  function', '  // 1\n  // 2\n  function').replace('first', 'second'),
    )
    const updated = (timeout: number) => page.getByText('second').waitFor({ timeout })
    await updated(30_000).catch(() => {
      // Now and then Next.js sends no update for a save. The next one moves no line.
      app.edit('app/page.jsx', (text) => `${text}// Saved again\n`)
      return updated(90_000)
    })
    await page.waitForFunction('tip !== oldTip')
    expect(await run.call('tip')).toMatchObject({ file: 'app/page.jsx', line: 11, code: TIP })
    expect(await run.call('refund')).toMatchObject({ file: 'src/buy.js', line: 10, code: REFUND })
    expect(await run.dispatched(2)).toMatchObject({ line: 9, code: TIP })
    expect(await run.written(1, ['cart', 'total'])).toMatchObject({
      file: 'src/cart.js',
      line: 8,
      code: TOTAL,
    })
  },
)
