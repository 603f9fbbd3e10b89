import { bytes, child, median, number, repeat, table, time } from '../measure.js'
import { receivers } from './receivers.js'
import { workloads } from './workloads.js'

const TOOLS = { remote: '@redux-devtools/remote', reactotron: 'Reactotron', retrace: 'Retrace' }

async function runOnce(tool, name) {
  const receiver = await receivers[tool]()
  const app = child('app/cost.child.js', [tool, name, receiver.port])
  const sizes = []
  let message = await app.next()
  while (message.marker) {
    await receiver.arrived(message.marker)
    sizes.push(receiver.size())
    message = await app.ask('go')
  }
  app.stop()
  if (!(await receiver.delivered(message))) throw new Error(`${tool} did not deliver "${name}".`)
  await receiver.stop()
  return { cpu: message.cpu, size: (sizes[2] - sizes[1]) / message.count }
}

/** The tools take turns, so that a slow minute of the machine weighs on all alike. */
export async function measureCosts(runs, tools, names = Object.keys(workloads)) {
  const results = {}
  for (const name of names) {
    const rounds = await repeat(runs, () =>
      repeat(tools.length, (index) => runOnce(tools[index], name)),
    )
    const summary = (index) => {
      const cpus = rounds.map((round) => round[index].cpu)
      const cpu = median(cpus)
      return {
        cpu,
        spread: (Math.max(...cpus) - Math.min(...cpus)) / 2 / cpu,
        size: rounds[0][index].size,
      }
    }
    results[name] = Object.fromEntries(tools.map((tool, index) => [tool, summary(index)]))
    console.error(name, tools.map((tool) => `${tool} ${cell(results[name][tool])}`).join('; '))
  }
  return results
}

const cell = ({ cpu, spread, size }) =>
  `${time(cpu)} ±${Math.round(spread * 100)}%${size ? `, ${bytes(size)}` : ''}`

export const added = (result, tool) => result[tool].cpu - result.bare.cpu

export const addedText = (result, tool) =>
  added(result, tool) > 0 ? time(added(result, tool)) : 'within noise'

/** What Retrace adds, against what another tool does. */
export function comparison(result, tool) {
  if (added(result, 'retrace') <= 0) return 'within noise'
  if (added(result, tool) <= 0) return '**more**'
  const times = added(result, tool) / added(result, 'retrace')
  return times >= 1 ? `${number(times)}× less` : `**${number(1 / times)}× more**`
}

export function costTables(results) {
  const entries = Object.entries(results)
  return [
    table(
      ['workload', 'bare store', ...Object.values(TOOLS)],
      entries.map(([name, it]) => [
        name,
        ...['bare', ...Object.keys(TOOLS)].map((tool) => cell(it[tool])),
      ]),
    ),
    table(
      [
        'workload',
        'Retrace adds',
        "of the bare store's time",
        'against remote',
        'against Reactotron',
      ],
      entries.map(([name, it]) => [
        name,
        addedText(it, 'retrace'),
        `${number(added(it, 'retrace') / it.bare.cpu)}×`,
        comparison(it, 'remote'),
        comparison(it, 'reactotron'),
      ]),
    ),
  ].join('\n\n')
}

export { TOOLS }
