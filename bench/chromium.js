// Playwright turns throttling off, keeps every page visible and copies every WebSocket frame. So this
// speaks plain CDP.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { findChrome } from '../scripts/chrome.mjs'

export async function launchChromium(extraFlags = []) {
  const profile = mkdtempSync(join(tmpdir(), 'retrace-bench-'))
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--remote-debugging-pipe',
    `--user-data-dir=${profile}`,
  ]
  const chromium = spawn(await findChrome(), [...flags, ...extraFlags, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  })
  const answers = new Map()
  let lastId = 0
  let unfinished = ''
  chromium.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (unfinished + text).split('\0')
    unfinished = messages.pop()
    for (const message of messages.map((json) => JSON.parse(json)))
      answers.get(message.id)?.(message)
  })

  async function send(method, params, sessionId) {
    const id = ++lastId
    chromium.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`)
    const { result, error } = await new Promise((resolve) => answers.set(id, resolve))
    if (error) throw new Error(`${method}: ${error.message}`)
    return result
  }

  return {
    /** Opens a tab of 1440 × 900 in front of the others. `setUp` runs in the page before its scripts. */
    async openTab(url, setUp) {
      const { targetId } = await send('Target.createTarget', { url: 'about:blank' })
      const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true })
      const call = (method, params) => send(method, params, sessionId)
      const size = { width: 1440, height: 900, deviceScaleFactor: 1, mobile: false }
      await call('Emulation.setDeviceMetricsOverride', size)
      await call('Page.enable')
      if (setUp) await call('Page.addScriptToEvaluateOnNewDocument', { source: `(${setUp})()` })
      await call('Page.navigate', { url })

      /** Takes an expression, or a function and its argument. */
      async function evaluate(code, input) {
        const expression = typeof code === 'string' ? code : `(${code})(${JSON.stringify(input)})`
        const params = { expression, awaitPromise: true, returnByValue: true }
        const { result, exceptionDetails } = await call('Runtime.evaluate', params)
        if (exceptionDetails) throw new Error(result.description)
        return result.value
      }
      return {
        evaluate,
        async waitFor(expression) {
          while (!(await evaluate(expression))) await sleep(20)
        },
        /** Resolves when the new page has taken the place of the old. */
        reload: () => call('Page.navigate', { url }),
        /** Of the page's process, in milliseconds. */
        async cpuTime() {
          await call('Performance.enable')
          const { metrics } = await call('Performance.getMetrics')
          return metrics.find(({ name }) => name === 'ProcessTime').value * 1000
        },
        close: () => send('Target.closeTarget', { targetId }),
      }
    },
    async close() {
      void send('Browser.close')
      await once(chromium, 'exit')
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
