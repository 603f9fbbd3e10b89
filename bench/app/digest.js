import { createHash } from 'node:crypto'

/** The same for the app's state and for the recorded one, which has a Map for an Immutable.js Map. */
export function digestOf(state) {
  const replacer = (_, value) => (value instanceof Map ? Object.fromEntries(value) : value)
  return createHash('sha1').update(JSON.stringify(state, replacer)).digest('hex')
}
