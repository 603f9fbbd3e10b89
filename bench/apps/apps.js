// Other people's apps and libraries, bare and with Retrace.
import { join } from 'node:path'
import { launchChromium } from '../chromium.js'
import {
  against,
  child,
  median,
  number,
  repeat,
  startServer,
  stored,
  table,
  time,
} from '../measure.js'
import { servePage } from '../page.js'

const KEPLER = { rows: 50_000, changes: 100, laterChanges: 1000 }

export async function measureApps(runs) {
  const server = await startServer()
  const site = await servePage(join(import.meta.dirname, 'page.js'))
  const agentUrl = server.url.replace('http', 'ws')
  // They take turns, so that a slow minute of the machine weighs on all alike.
  const kepler = await repeat(runs, async () => [
    await runKepler('', server.dir),
    await runKepler(agentUrl, server.dir),
    await runKepler(agentUrl, server.dir, { redact: ['token'] }),
  ])
  const redacted = kepler.map(([bare, , recorded]) => [bare, recorded])
  const pages = ['', agentUrl].map((url) => `${site.url}?url=${url}`)
  const charts = await repeat(runs, () => runScene(pages, 'charts'))
  const cards = await repeat(runs, () => runScene(pages, 'cards'))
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
      row(`… the next ${number(KEPLER.laterChanges)}`, undefined, kepler, (it) => it.later),
      row('… the same with `redact`', undefined, redacted, (it) => it.later),
      row('Twelve recharts charts get new data, 20 times', 1.2, charts),
      row('A card is dragged down a list of 100, ten times', 1.2, cards),
    ],
  )
}

async function runKepler(url, dir, options) {
  const input = JSON.stringify({ url, options, ...KEPLER })
  const app = child('apps/kepler.child.js', [input], ['--expose-gc'])
  let message = await app.next()
  while (message.awaits) {
    await stored(dir, message.awaits)
    message = await app.ask('go')
  }
  app.stop()
  return message.result
}

/**
 * The CPU time of each page's process, in milliseconds. The pages run at the same time, each in a
 * browser of its own: the machine's speed changes from second to second, and so weighs on all alike.
 */
async function runScene(urls, name) {
  const browsers = await Promise.all(urls.map(() => launchChromium()))
  try {
    const tabs = await Promise.all(browsers.map((browser, at) => openScenes(browser, urls[at])))
    return await Promise.all(
      tabs.map(async (tab) => {
        const before = await tab.cpuTime()
        await tab.evaluate(`scenes.then((it) => it.${name}())`)
        return (await tab.cpuTime()) - before
      }),
    )
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()))
  }
}

async function openScenes(browser, url) {
  const tab = await browser.openTab(url)
  await tab.waitFor('"scenes" in window')
  await tab.evaluate('scenes.then(() => {})')
  return tab
}
