import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startApp } from '../app/driver.js'
import {
  against,
  bytes,
  median,
  number,
  percentile,
  repeat,
  startServer,
  table,
  time,
} from '../measure.js'
import { launchChromium } from '../chromium.js'
import { edit, tables } from '../app/workloads.js'
import * as probes from './probes.js'

const spread = (n) => 1 + ((n * 38_197 + 911) % 99_999)
const p95 = (values) => percentile(values, 0.95)

export async function measureWindow() {
  const browser = await launchChromium(['--enable-precise-memory-info', '--js-flags=--expose-gc'])
  const rows = []
  for (const scene of [bursts, largeState, wideTables, million, longLists]) {
    const server = await startServer()
    const pages = []
    const open = async (count) => {
      await pages.pop()?.close()
      const page = await browser.openTab(server.url, probes.installProbes)
      pages.push(page)
      await page.waitFor('"until" in window')
      const shownAt = await page.evaluate(probes.showsCount, count)
      return Object.assign(page, {
        openedIn: shownAt - (await page.evaluate(() => performance.timeOrigin)),
      })
    }
    const measured = await scene(server, open)
    console.error(measured.map((row) => row.join('  ')).join('\n'))
    rows.push(...measured)
    await pages.pop().close()
    await server.stop()
  }
  await browser.close()
  return table(['what', 'measured', 'target', 'verdict'], rows)
}

async function bursts({ url }, open) {
  const app = await startApp(url, 5)
  const page = await open(0)
  const delays = await repeat(3, async (round) => {
    const [shownAt, started] = await Promise.all([
      page.evaluate(probes.showsCount, (round + 1) * 10_000),
      app.do('burst', 10_000),
    ])
    return shownAt - started
  })
  const [frames] = await Promise.all([
    page.evaluate(() => framesDuring(150)),
    app.do('steady', { perSecond: 5000, seconds: 6 }),
  ])
  app.stop()
  return [
    against('A burst of 10,000 actions is on screen', median(delays), 1000),
    against('Frames at 5,000 actions a second, 95th percentile', p95(frames), 50),
  ]
}

async function largeState({ url }, open) {
  const count = 100_000
  const app = await startApp(url, 1000, { count: 50, frozen: true })
  await app.do('burst', count)
  const page = await open(count)
  const selects = await repeat(40, (n) => page.evaluate(probes.select, spread(n)))
  const blame = await page.evaluate(probes.askHistory)
  await page.evaluate(probes.click, { selector: 'button', name: 'Close the history' })
  const scrolling = await page.evaluate(probes.scroll, '[role=grid]')
  const jumps = await repeat(200, async (n) => {
    const [position, before] = [spread(n + 50), await app.do('changedAt')]
    const started = await page.evaluate((to) => [clock(), slideTo(to)][0], position)
    await page.evaluate((id) => until(() => textOf('.banner').includes(`after #${id},`)), position)
    const changedAt = await app.do('changedAt')
    if (changedAt === before) throw new Error('The jump did not reach the app.')
    const isFolded = await page.evaluate(() => textOf('.banner').includes('recording'))
    return { isFolded, took: changedAt - started }
  })
  const jumpRow = (what, isFolded) => {
    const times = jumps.filter((jump) => jump.isFolded === isFolded).map(({ took }) => took)
    return against(
      `… ${what} (${times.length} of ${jumps.length}), 95th percentile`,
      p95(times),
      100,
    )
  }
  const scrubbing = await page.evaluate(probes.scrub, count)
  app.stop()
  return [
    against('100,000 actions on 10 MB (50 tables): the recording opens', page.openedIn, 3000),
    against('… an entry shows its diff, 95th percentile', p95(selects), 50),
    against('… the history of a value is listed', blame, 200),
    against('… frames while scrolling, 95th percentile', p95(scrolling), 50),
    against('… frames while scrubbing, 95th percentile', p95(scrubbing), 50),
    jumpRow('a jump reaches the app, which has the entry', false),
    jumpRow('the same, to a folded entry', true),
    ['… the first jump to a folded entry', time(jumps.find((it) => it.isFolded).took), '', ''],
  ]
}

/** An app would need many minutes for these actions, so their lines are written directly. */
async function wideTables({ dir }, open) {
  const header = { retrace: 1, n: 0, session: 'wide', app: 'wide', started: 0, can: [] }
  const entries = Array.from({ length: 100_000 }, (_, n) => {
    const action = edit(5000)(n)
    const patch = { o: [action.table, { o: [action.id, { o: ['version', [action.version]] }] }] }
    return { n: n + 2, kind: 'entry', id: n + 1, time: n, action, patch }
  })
  const records = [header, { n: 1, kind: 'base', time: 0, state: tables(5000) }, ...entries]
  writeFileSync(join(dir, 'wide.retrace'), records.map((it) => `${JSON.stringify(it)}\n`).join(''))
  const page = await open(100_000)
  const selects = await repeat(40, (n) => page.evaluate(probes.select, spread(n)))
  const scrubbing = await page.evaluate(probes.scrub, 100_000)
  return [
    against('The same in 10 tables, from a file: it opens', page.openedIn, 3000),
    against('… an entry shows its diff, 95th percentile', p95(selects), 50),
    against('… frames while scrubbing, 95th percentile', p95(scrubbing), 50),
  ]
}

async function million({ url, pid }, open) {
  const app = await startApp(url, 5)
  const measure = async (more, count) => {
    await app.do('burst', more)
    const page = await open(count)
    await page.evaluate(probes.select, count)
    const heap = await page.evaluate(() => (gc(), performance.memory.usedJSHeapSize))
    return {
      opens: page.openedIn,
      heap,
      server: 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])),
    }
  }
  const [tenth, whole] = [await measure(100_000, 100_000), await measure(900_000, 1_000_000)]
  app.stop()
  const growth = (name, key, format) =>
    against(
      `A million actions on 10 KB: ${name} (${format(whole[key])}), against 100,000`,
      whole[key] / tenth[key],
      10,
      (it) => `${number(it)}×`,
    )
  return [
    growth('time to open', 'opens', time),
    growth("the window's heap", 'heap', bytes),
    growth("the server's memory", 'server', bytes),
  ]
}

async function longLists({ url }, open) {
  const app = await startApp(url, 1)
  for (const [kind, count] of [
    ['fresh', 10_000],
    ['shuffled'],
    ['fresh', 10_000],
    ['fresh', 100_000],
  ])
    await app.do('list', { kind, count })
  const page = await open(4)
  const [shuffled, replaced] = [
    await page.evaluate(probes.select, 2),
    await page.evaluate(probes.select, 3),
  ]
  await page.evaluate(probes.select, 4)
  await page.evaluate(probes.click, { selector: '[role=tab]', name: 'State' })
  await page.evaluate(probes.showsOpen, 'list')
  const frames = await page.evaluate(probes.scroll, '[role=tree]')
  app.stop()
  return [
    against('The diff of 10,000 shuffled rows', shuffled, 200),
    against('The diff of 10,000 replaced rows', replaced, 200),
    against('Frames while scrolling an open array of 100,000, 95th percentile', p95(frames), 50),
  ]
}
