import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { against, CLI, median, repeat, startServer } from '../measure.js'
import { startApp } from './driver.js'

const QUERIES = [['log'], ['log', '--filter', 'is:noop'], ['blame', 'table0.row-0'], ['problems']]

/** Rows for the table of limits: commands that read every entry of a long run, opening included. */
export async function measureQueries(runs, actions = 100_000) {
  const server = await startServer()
  const app = await startApp(server.url, 5000)
  await app.do('burst', actions)
  app.stop()
  const name = readdirSync(server.dir).find((it) => it.endsWith('.retrace'))
  const rows = []
  for (const query of QUERIES) {
    const times = await repeat(runs, () => {
      const started = performance.now()
      execFileSync(process.execPath, [CLI, ...query, '--session', join(server.dir, name)], {
        stdio: ['ignore', 'ignore', 'inherit'],
      })
      return performance.now() - started
    })
    const label = `\`retrace ${query.join(' ')}\` on ${actions.toLocaleString('en')} actions over 10 MB`
    rows.push(against(label, median(times), 5000))
  }
  await server.stop()
  return rows
}
