import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright'
import { afterAll, onTestFinished } from 'vitest'
import { findHeadlessChrome } from '../../scripts/chrome.mjs'

/** A browser that the caller closes. Tests want `useBrowser`. */
export async function launchBrowser(args: string[] = []): Promise<Browser> {
  const executablePath = await findHeadlessChrome()
  if (!executablePath) throw new Error('No Chrome found. Run `npm test` once, or set CHROME_PATH.')
  return chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-first-run',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      ...args,
    ],
  })
}

/** Call at the top of a test file: its tests share one browser, and each page ends with its test. */
export function useBrowser() {
  let browser: Promise<Browser> | undefined
  afterAll(async () => (await browser)?.close())
  return {
    async newPage(options?: BrowserContextOptions): Promise<Page> {
      browser ??= launchBrowser()
      const viewport = { width: 1440, height: 900 }
      const context = await (await browser).newContext({ viewport, ...options })
      onTestFinished(() => context.close())
      return context.newPage()
    },
  }
}

/** Redux Toolkit's warning that its own checks were slow, as they are on a busy machine. */
export const SLOW_CHECK = /InvariantMiddleware took/

/** A live list of the page's uncaught errors, console errors and console warnings. */
export function watchConsole(page: Page): string[] {
  const problems: string[] = []
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('console', (message) => {
    if (SLOW_CHECK.test(message.text())) return
    if (['error', 'warning'].includes(message.type())) problems.push(message.text())
  })
  return problems
}
