import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { agentSize } from '../../scripts/agent-size.mjs'
import { against, bytes, CLI, median, repeat, startServer, table, time } from '../measure.js'
import { measureCosts } from './cost.js'
import { startApp } from './driver.js'
import { measureQueries } from './queries.js'

export async function measureLimits(runs) {
  const starts = await repeat(runs, async () => {
    const started = performance.now()
    const server = await startServer()
    await fetch(server.url)
    const elapsed = performance.now() - started
    return server.stop().then(() => elapsed)
  })

  const server = await startServer()
  const small = await startApp(server.url, 5)
  await small.do('burst', 100)
  const file = join(
    server.dir,
    readdirSync(server.dir).find((name) => name.endsWith('.retrace')),
  )
  const commands = await repeat(runs, () => {
    const started = performance.now()
    execFileSync(process.execPath, [CLI, 'log', '--session', file])
    return performance.now() - started
  })
  const heaps = await repeat(10, () => small.do('burst', 100_000).then(() => small.do('heap')))
  small.stop()
  const blocks = await repeat(runs, async () => {
    const app = await startApp(server.url, 5000, { frozen: true })
    app.stop()
    return app.longestBlock
  })
  await server.stop()

  const workload = '10 KB, edit one row'
  const { retrace, traced } = (await measureCosts(runs, ['retrace', 'traced'], [workload]))[
    workload
  ]
  return table(
    ['what', 'measured', 'target', 'verdict'],
    [
      against(
        'Longest block during the first snapshot of a frozen 10 MB state',
        median(blocks),
        50,
      ),
      against(
        "The agent's heap over a million actions, at its highest",
        Math.max(...heaps),
        128 * 2 ** 20,
        bytes,
      ),
      ['`retrace()` in a browser bundle, gzipped', bytes(await agentSize()), '', ''],
      against('From starting the server to its first answer', median(starts), 500),
      against('`retrace log` on a file of 100 actions', median(commands), 300),
      ...(await measureQueries(runs)),
      [
        'An action on 10 KB with `trace: true`',
        time(traced.cpu),
        `${time(retrace.cpu)} without`,
        '',
      ],
    ],
  )
}
