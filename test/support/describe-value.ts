import { inspect } from 'node:util'

/** Node's own view of a value: an oracle that shares no code with ours, and shows key order. */
export const described = (value: unknown) =>
  inspect(value, {
    depth: null,
    maxArrayLength: null,
    maxStringLength: null,
    breakLength: Infinity,
  })
