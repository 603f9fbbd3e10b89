// Other people's apps and libraries, bare and with Retrace.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchChromium } from '../chromium.js'
import { against, child, median, number, repeat, startServer, table, time } from '../measure.js'
import { servePage } from '../page.js'

const KEPLER = { rows: 50_000, changes: 100 }

export async function measureApps(runs) {
  const server = await startServer()
  const site = await servePage(join(import.meta.dirname, 'page.js'))
  /** The two take turns, so that a slow minute of the machine weighs on both alike. */
  const pairs = (measure) =>
    repeat(runs, async () => [await measure(''), await measure(server.url.replace('http', 'ws'))])
  const kepler = await pairs((url) => runKepler(url, server.dir))
  const charts = await pairs((url) => runScene(`${site.url}?url=${url}`, 'charts'))
  const cards = await pairs((url) => runScene(`${site.url}?url=${url}`, 'cards'))
  site.close()
  await server.stop()

  const row = (name, target, results, cpuOf = (cpu) => cpu) => {
    const [bare, recorded] = [0, 1].map((at) => median(results.map((pair) => cpuOf(pair[at]))))
    const [, ...verdict] = against(name, recorded / bare, target, (it) => `${it.toFixed(2)}×`)
    return [name, time(bare), time(recorded), ...verdict]
  }
  return table(
    ['workload', 'bare', 'with Retrace', 'ratio', 'target', 'verdict'],
    [
      row(`kepler.gl: \`addDataToMap\`, ${number(KEPLER.rows)} rows`, 3, kepler, (it) => it.load),
      row(
        `kepler.gl: \`layerVisConfigChange\`, ${KEPLER.changes} times`,
        2,
        kepler,
        (it) => it.change,
      ),
      row('Twelve recharts charts get new data, 20 times', 1.2, charts),
      row('A card is dragged down a list of 100, ten times', 1.2, cards),
    ],
  )
}

async function runKepler(url, dir) {
  const app = child('apps/kepler.child.js', [JSON.stringify({ url, ...KEPLER })], ['--expose-gc'])
  let message = await app.next()
  while (message.awaits) {
    while (!hasArrived(dir, message.awaits)) await sleep(5)
    message = await app.ask('go')
  }
  app.stop()
  return message.result
}

function hasArrived(dir, type) {
  const recordings = readdirSync(dir).filter((name) => name.endsWith('.retrace'))
  return recordings.some((name) => readFileSync(join(dir, name)).includes(type, -1000))
}

/** The CPU time of the page's process, in milliseconds. */
async function runScene(url, name) {
  const chromium = await launchChromium()
  try {
    const tab = await chromium.openTab(url)
    await tab.waitFor('"scenes" in window')
    await tab.evaluate('scenes.then(() => {})')
    const before = await tab.cpuTime()
    await tab.evaluate(`scenes.then((it) => it.${name}())`)
    return (await tab.cpuTime()) - before
  } finally {
    await chromium.close()
  }
}
