import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocket } from 'ws'
import { median, number, repeat, startServer, table, time } from '../measure.js'
import { launchChromium } from '../chromium.js'
import { servePage } from '../page.js'

const ACTIONS = 800
const ROWS = 60_000
/** Chromium starts to throttle a tab after it has been hidden for 10 s. */
const THROTTLED_AFTER_MS = 12_000

/** The same work in a visible tab, and in one that Chromium throttles behind another. */
export async function measureHiddenTab(runs) {
  const [server, site, chromium] = [
    await startServer(),
    await servePage(join(import.meta.dirname, 'app.js')),
    await launchChromium(),
  ]
  try {
    const url = server.url.replace('http', 'ws')
    const { evaluate, waitFor, reload } = await chromium.openTab(`${site.url}?url=${url}`)
    const measure = async (isHidden) => {
      const load = async () => {
        await reload()
        await waitFor('"record" in window')
        const isThrottled = (await evaluate('timeTimers()')) > 1500
        if (isHidden && !isThrottled) throw new Error('Chromium does not throttle the tab.')
      }
      // An app has one first state for each page load.
      const timeFirstState = async (isFrozen) => {
        await load()
        return evaluate(`sendFirstState(${ROWS}, ${isFrozen})`)
      }
      const app = isHidden ? 'hidden' : 'visible'
      await load()
      await evaluate(`record('${app}', ${ACTIONS})`)
      return [
        median(await repeat(runs, () => timeReplay(server.url, app))),
        median(await repeat(runs, () => timeFirstState(false))),
        median(await repeat(runs, () => timeFirstState(true))),
      ]
    }

    const visible = await measure(false)
    await chromium.openTab('about:blank')
    await sleep(THROTTLED_AFTER_MS)
    const hidden = await measure(true)

    const names = [
      `Replay ${ACTIONS} actions of 3 ms`,
      `A first state of ${number(ROWS)} rows`,
      'The same, frozen',
    ]
    const rows = names.map((name, index) => {
      const ratio = hidden[index] / visible[index]
      const verdict = ratio <= 2 ? 'met' : '**missed**'
      return [name, time(visible[index]), time(hidden[index]), `${number(ratio)} ×`, '2 ×', verdict]
    })
    return table(['', 'Visible', 'Hidden', 'Ratio', 'Target', ''], rows)
  } finally {
    await chromium.close()
    site.close()
    await server.stop()
  }
}

/** From the command to its reply, as a window would send and get them. */
async function timeReplay(url, app) {
  const sessions = await (await fetch(`${url}/api/sessions`)).json()
  const session = sessions.find((it) => it.app === app).id
  const viewer = new WebSocket(`${url}/viewer`)
  await once(viewer, 'open')
  const start = performance.now()
  viewer.send(JSON.stringify({ type: 'command', session, request: 1, command: { type: 'replay' } }))
  const { error } = await new Promise((resolve) =>
    viewer.on('message', (frame) => {
      const message = JSON.parse(frame)
      if (message.type === 'reply') resolve(message)
    }),
  )
  viewer.close()
  if (error) throw new Error(error)
  return performance.now() - start
}
