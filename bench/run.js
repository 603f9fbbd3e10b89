// `npm run bench` measures all and rewrites the figures of docs/performance.md.
// `npm run bench -- cost|large|responses|apps|limits|hidden|window` does that for one part.
import { readFileSync, writeFileSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { drawChart } from './app/chart.js'
import { costTables, measureCosts, TOOLS } from './app/cost.js'
import { measureLarge, measureResponses } from './app/large.js'
import { measureLimits } from './app/limits.js'
import { measureApps } from './apps/apps.js'
import { measureHiddenTab } from './hidden/hidden.js'
import { measureWindow } from './window/window.js'

const RUNS = 5
const docs = join(import.meta.dirname, '../docs')

const parts = {
  async cost() {
    const results = await measureCosts(RUNS, ['bare', ...Object.keys(TOOLS)])
    writeFileSync(join(docs, 'images/cost.svg'), drawChart(results))
    return costTables(results)
  },
  large: () => measureLarge(RUNS),
  responses: () => measureResponses(3),
  apps: () => measureApps(RUNS),
  limits: () => measureLimits(RUNS),
  hidden: () => measureHiddenTab(9),
  window: measureWindow,
}

async function publish(part, text) {
  const filepath = join(docs, 'performance.md')
  const section = new RegExp(`(<!-- ${part} -->)[^]*?(<!-- /${part} -->)`)
  const page = readFileSync(filepath, 'utf8').replace(
    section,
    (_, start, end) => `${start}\n\n${text}\n\n${end}`,
  )
  writeFileSync(filepath, await format(page, { ...(await resolveConfig(filepath)), filepath }))
  console.log(`\n${text}\n`)
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)
for (const part of chosen) {
  if (!(part in parts)) throw new Error(`"${part}" is none of ${Object.keys(parts).join(', ')}.`)
  await publish(part, await parts[part]())
}
const memory = Math.round(totalmem() / 2 ** 30)
await publish(
  'machine',
  `Measured on ${cpus().length} cores (${cpus()[0].model}) with ${memory} GB, under Node ${process.versions.node} on ${process.platform}.`,
)
