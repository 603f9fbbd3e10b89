// Playwright turns throttling off and keeps every page visible, so this speaks plain CDP.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { findChrome } from '../../scripts/chrome.mjs'

export async function launchChromium() {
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
  const chromium = spawn(await findChrome(), [...flags, 'about:blank'], {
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
    /** Opens a tab in front of the others. */
    async openTab(url) {
      const { targetId } = await send('Target.createTarget', { url })
      const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true })
      return async function evaluate(expression) {
        const params = { expression, awaitPromise: true, returnByValue: true }
        const { result, exceptionDetails } = await send('Runtime.evaluate', params, sessionId)
        if (exceptionDetails) throw new Error(result.description)
        return result.value
      }
    },
    async close() {
      void send('Browser.close')
      await once(chromium, 'exit')
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 })
    },
  }
}
