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
    const { evaluate, waitFor } = await chromium.openTab(`${site.url}?url=${url}`)
    await waitFor('"record" in window')
    await evaluate(`record('replayed', ${ACTIONS})`)
    const measure = async () => [
      median(await repeat(runs, () => timeReplay(server.url, 'replayed'))),
      median(await repeat(runs, () => evaluate(`sendFirstState(${ROWS}, false)`))),
      median(await repeat(runs, () => evaluate(`sendFirstState(${ROWS}, true)`))),
    ]

    const visible = await measure()
    await chromium.openTab('about:blank')
    await sleep(THROTTLED_AFTER_MS)
    if ((await evaluate('timeTimers()')) < 1500)
      throw new Error('Chromium does not throttle the tab.')
    const hidden = await measure()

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
