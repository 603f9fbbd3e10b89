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

const times = (value) => `${number(value)}×`

export async function measureLarge(runs) {
  const server = await startServer()
  const run = async (input) => {
    const app = child(
      'app/large.child.js',
      [JSON.stringify({ url: server.url, ...input })],
      ['--expose-gc'],
    )
    const { result } = await app.next()
    app.stop()
    return result
  }
  const response = async (name, input, repeats, target) => {
    const rounds = (await repeat(repeats, () => run({ task: 'response', ...input }))).flat()
    const ratio = median(rounds.map(({ dispatch, stringify }) => dispatch / stringify))
    const cpu = time(median(rounds.map(({ dispatch }) => dispatch)))
    const what = `${name}: CPU inside the dispatch (${cpu}), against \`JSON.stringify\``
    return against(what, ratio, target, times)
  }
  const variant = (name, variant, target) =>
    response(name, { count: 25_000, variant }, runs, target)
  const pointer = async (name, variant) =>
    against(name, await run({ task: 'pointer', count: 25_000, variant }), 1000, bytes)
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

  const rows = [
    await response('A 5 MB response', { count: 25_000 }, runs, 3),
    await variant('… frozen', 'frozen', 3),
    await variant('… in lists of at most 50', 'nested', 3),
    await variant('… with `undefined` in each row', 'gaps'),
    await variant('… with a Date in each row', 'dates'),
    await variant('… appended to a list', 'appended'),
    await variant('… stored by id', 'keyed'),
    await variant('… with `redact`', 'redacted'),
    await variant('… as class instances', 'instances'),
    await response('A 50 MB response', { count: 250_000 }, 1, 3),
    await growth('A 50 MB response: the heap that it adds', 'responseHeap', 25_000),
    await pointer('An action that points at 5 MB of the state: bytes sent', 'plain'),
    await pointer('… at a text of 5 MB', 'text'),
    await growth('100 stores with 200 actions each: CPU', 'stores', 10, time, runs),
    await growth('The same: their heap', 'storesHeap', 10),
  ]
  await server.stop()
  return table(['what', 'measured', 'target', 'verdict'], rows)
}
