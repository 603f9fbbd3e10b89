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
    const tabs = []
    for (const name of ['hidden', 'visible'])
      tabs.push({ name, ...(await chromium.openTab(`${site.url}?url=${url}`)) })
    await sleep(THROTTLED_AFTER_MS)

    // The tabs take turns, so that a slow minute of the machine weighs on both.
    const compare = async (what, measure) => {
      const turns = await repeat(runs, async () => [await measure(tabs[0]), await measure(tabs[1])])
      const [hidden, visible] = [0, 1].map((tab) => median(turns.map((times) => times[tab])))
      const verdict = hidden / visible <= 2 ? 'met' : '**missed**'
      return [what, time(visible), time(hidden), `${number(hidden / visible)} ×`, '2 ×', verdict]
    }
    // An app has one first state for each page load.
    const firstState = (isFrozen) => async (tab) => {
      await load(tab)
      return tab.evaluate(`sendFirstState(${ROWS}, ${isFrozen})`)
    }
    for (const tab of tabs) {
      await load(tab)
      await tab.evaluate(`record('${tab.name}', ${ACTIONS})`)
    }
    const rows = [
      await compare(`Replay ${ACTIONS} actions of 3 ms`, (tab) => timeReplay(server.url, tab.name)),
      await compare(`A first state of ${number(ROWS)} rows`, firstState(false)),
      await compare('The same, frozen', firstState(true)),
    ]
    return table(['', 'Visible', 'Hidden', 'Ratio', 'Target', ''], rows)
  } finally {
    await chromium.close()
    site.close()
    await server.stop()
  }
}

async function load({ name, reload, waitFor, evaluate }) {
  await reload()
  await waitFor('"record" in window')
  const isThrottled = (await evaluate('timeTimers()')) > 1500
  if (isThrottled !== (name === 'hidden'))
    throw new Error(`Chromium ${isThrottled ? 'throttles' : 'does not throttle'} the ${name} tab.`)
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
