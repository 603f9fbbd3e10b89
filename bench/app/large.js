import {
  against,
  bytes,
  child,
  median,
  number,
  repeat,
  startServer,
  table,
  time,
} from '../measure.js'
import { addedText, comparison, measureCosts } from './cost.js'
import { ROWS } from './responses.js'

const times = (value) => `${number(value)}×`

const OTHER_RESPONSES = {
  plain: 'Plain rows, stored as they are',
  parts: 'Three objects within each row',
  outlines: 'Outlines of 125,000 points',
  gaps: '`undefined` in each row',
  dates: 'A Date in each row',
  moments: 'A moment in each row',
  instances: 'Class instances',
  appended: 'Appended to a list',
  keyed: 'Stored by id',
  entities: "Stored by Redux Toolkit's `setAll`",
  mapped: 'Stored in a Map',
  immutable: "Stored by Immutable.js's `fromJS`",
  copied: 'Each row copied by the reducer',
  polled: 'The same rows again, each copied',
  upserted: 'The same rows again, by `upsertMany`',
  sanitized: 'Left out by sanitizers',
}

async function runTask(server, input) {
  const app = child(
    'app/large.child.js',
    [JSON.stringify({ url: server.url, ...input })],
    ['--expose-gc'],
  )
  const { result } = await app.next()
  app.stop()
  return result
}

/** The CPU time inside a response's dispatch, and its ratio to `JSON.stringify`. */
async function measureDispatch(server, input, runs) {
  const rounds = (await repeat(runs, () => runTask(server, { task: 'response', ...input }))).flat()
  return {
    cpu: median(rounds.map(({ dispatch }) => dispatch)),
    ratio: median(rounds.map(({ dispatch, stringify }) => dispatch / stringify)),
  }
}

export async function measureResponses(runs) {
  const variants = Object.keys(OTHER_RESPONSES)
  const costs = await measureCosts(runs, ['bare', 'remote', 'retrace'], variants)
  const server = await startServer()
  const rows = []
  for (const variant of variants) {
    const { cpu, ratio } = await measureDispatch(server, { count: ROWS, variant }, runs)
    const cost = costs[variant]
    rows.push([
      OTHER_RESPONSES[variant],
      `${time(cpu)}, ${times(ratio)}`,
      addedText(cost, 'retrace'),
      addedText(cost, 'remote'),
      comparison(cost, 'remote'),
    ])
  }
  await server.stop()
  return table(
    ['response', 'inside the dispatch', 'Retrace adds', 'remote adds', 'against remote'],
    rows,
  )
}

export async function measureLarge(runs) {
  const server = await startServer()
  const run = (input) => runTask(server, input)
  const response = async (name, input, repeats, target) => {
    const { cpu, ratio } = await measureDispatch(server, input, repeats)
    const what = `${name}: CPU inside the dispatch (${time(cpu)}), against \`JSON.stringify\``
    return against(what, ratio, target, times)
  }
  const variant = (name, variant, target) => response(name, { count: ROWS, variant }, runs, target)
  const pointer = async (name, variant) =>
    against(name, await run({ task: 'pointer', count: ROWS, variant }), 1000, bytes)
  const growth = async (name, task, count, format = bytes, repeats = 1) => {
    const pairs = await repeat(repeats, async () => [
      await run({ task, count }),
      await run({ task, count: 10 * count }),
    ])
    const [small, large] = [0, 1].map((at) => median(pairs.map((pair) => pair[at])))
    return against(
      `${name} (${format(large)}), against a tenth (${format(small)})`,
      large / small,
      10,
      times,
    )
  }
  const history = async (name, variant) => {
    const results = await repeat(runs, () => run({ task: 'history', count: 2000, variant }))
    const cpu = median(results.map((it) => it.cpu))
    const ratio = median(results.map((it) => it.cpu / it.recording))
    return against(`${name}: CPU (${time(cpu)}), against recording them`, ratio, undefined, times)
  }

  const rows = [
    await response('A 5 MB response', { count: ROWS }, runs, 3),
    await variant('… frozen', 'frozen', 3),
    await variant('… in lists of at most 50', 'nested', 3),
    await variant('… with `redact`', 'redacted'),
    await response('A 50 MB response', { count: 10 * ROWS }, 1, 3),
    await growth('A 50 MB response: the heap that it adds', 'responseHeap', ROWS),
    await pointer('An action that points at 5 MB of the state: bytes sent', 'plain'),
    await pointer('… at a text of 5 MB', 'text'),
    await growth('100 stores with 200 actions each: CPU', 'stores', 10, time, runs),
    await growth('The same: their heap', 'storesHeap', 10),
    await growth('50,000 mutations of one object: CPU', 'mutations', 5000, time, runs),
    await history('A replay of 2,000 edits to 10,000 rows', 'replay'),
    await history('An import of those', 'import'),
  ]
  await server.stop()
  return table(['what', 'measured', 'target', 'verdict'], rows)
}
