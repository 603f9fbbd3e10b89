import fc from 'fast-check'

export const seeded = { seed: 7387, numRuns: 150 }

const awkwardKeys = ['__proto__', 'constructor', '', 'a/b', '_t', '$r', 'id', '0', '7', 'length']
const key = fc.oneof(fc.constantFrom(...awkwardKeys), fc.string({ maxLength: 2 }))

class Point {
  constructor(
    public x: unknown,
    public y: unknown,
  ) {}
}

const leaf = fc.oneof(
  fc.integer({ min: 0, max: 5 }),
  fc.double(),
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.constantFrom(undefined, null, true, NaN, Infinity, -Infinity, -0, 'x'.repeat(300)),
  fc.bigInt(),
  fc.date(),
  fc.constantFrom(0, 1).map((which) => [/a+/giu, new RegExp('', 'y')][which]),
  fc.uint8Array({ maxLength: 5 }),
  fc.float64Array({ maxLength: 2, noNaN: true }),
)

function withHole(items: unknown[]) {
  delete items[0]
  return items
}

export const anyValue = fc.letrec<{ value: unknown }>((tie) => {
  const list = fc.array(tie('value'), { maxLength: 4 })
  const pairs = fc.array(fc.tuple(key, tie('value')), { maxLength: 4 })
  return {
    value: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      leaf,
      list,
      pairs.map(Object.fromEntries),
      pairs.map(Object.fromEntries),
      pairs.map((entries) => new Map(entries)),
      fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 }).map((all) => new Map(all)),
      list.map((items) => new Set(items)),
      list.map(withHole),
      list.map(([x, y]) => new Point(x, y)),
    ),
  }
}).value

/** One immutable update, as a reducer makes it; the numbers choose where and how. */
export interface Update {
  choices: number[]
  value: unknown
}

export const anyUpdate: fc.Arbitrary<Update> = fc.record({
  choices: fc.array(fc.nat(1000), { minLength: 12, maxLength: 12 }),
  value: anyValue,
})

function entriesOf(value: any): [any, unknown][] | undefined {
  if (value instanceof Map) return [...value]
  if (value instanceof Set || Array.isArray(value)) return [...[...value].entries()]
  const isPlain = value && Object.getPrototypeOf(value) === Object.prototype
  return isPlain || value instanceof Point ? Object.entries(value) : undefined
}

function rebuild(like: unknown, entries: [any, unknown][]) {
  const values = entries.map(([, value]) => value)
  if (like instanceof Map) return new Map(entries)
  if (like instanceof Set) return new Set(values)
  if (like instanceof Point) return new Point(values[0], values[1])
  return Array.isArray(like) ? values : Object.fromEntries(entries)
}

export function applyUpdate(root: unknown, { choices, value }: Update): unknown {
  let turn = 0
  const pick = (count: number) => choices[turn++ % choices.length] % Math.max(1, count)
  const somePart = (node: unknown): unknown => {
    const entries = entriesOf(node)
    return entries?.length && pick(3) ? somePart(entries[pick(entries.length)][1]) : node
  }
  const update = (node: unknown, depth: number): unknown => {
    const entries = entriesOf(node)
    if (!entries) return depth === 0 ? { node, value } : value
    const at = pick(entries.length)
    const move = pick(12)
    if (move === 0) entries.splice(at, 1)
    else if (move === 1) entries.splice(at, 0, [`k${pick(5)}`, value])
    else if (move === 2) entries.splice(at, 0, [`${pick(5)}`, somePart(root)])
    else if (move === 3) entries.reverse()
    else if (move === 4) entries.push(...entries.splice(at, 1))
    else if (move === 5) entries.push(['twice', value], ['again', value])
    else if (entries[at]) entries[at] = [entries[at][0], update(entries[at][1], depth + 1)]
    else entries.push(['first', value])
    return rebuild(node, entries)
  }
  return update(root, 0)
}

/** A first state and those that follow from it, sharing what did not change. */
export const anyRun = fc
  .tuple(fc.array(anyValue, { minLength: 3 }), fc.array(anyUpdate, { minLength: 1, maxLength: 15 }))
  .map(([parts, updates]) => {
    const states: unknown[] = [{ list: parts.slice(2), a: parts[0], b: parts[1] }]
    for (const update of updates) states.push(applyUpdate(states.at(-1), update))
    return { states, updates }
  })
