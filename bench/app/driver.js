import { child } from '../measure.js'

/** Starts driver.child.js on tables of that many rows. */
export async function startApp(url, size, { frozen, count } = {}) {
  const app = child(
    'app/driver.child.js',
    [JSON.stringify({ url, size, count, frozen })],
    ['--expose-gc'],
  )
  const { longestBlock } = await app.next()
  return { longestBlock, stop: app.stop, do: async (...task) => (await app.ask(task)).result }
}
