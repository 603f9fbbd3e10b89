import { type Fields, hasOwn, isObject, writeField } from '../../values/fields.ts'
import { Opaque, unreadable } from '../../values/opaque.ts'
import { withClassName } from '../../values/stand-in.ts'

const PATH_STEP = /\.(\w+)|\[(\d+|"(?:[^\\"]|\\.)*")\]/g

const CONSTANTS = new Map<unknown, unknown>([
  ['u', undefined],
  ['n', NaN],
  ['i', Infinity],
  ['y', -Infinity],
])

/** jsan keeps only a symbol's description. A new symbol in each state would look like a change. */
const symbols = new Map<string, symbol>()

/** A child that is yet to be looked at. Only one inside a Map or Set has a `path`. */
type Slot = [holder: object, key: string, path?: string]

/**
 * Reads the text that Redux DevTools writes: JSON with jsan's tags and references, and markers
 * for Immutable.js. Nothing is changed until all is found, as references name the text's paths.
 */
export function parseJsan(text: string): unknown {
  const top: unknown[] = [JSON.parse(text)]
  if (!/\$jsan|__serializedType__|\\u00/.test(text)) return top[0]

  const pending: Slot[] = [[top, '0']]
  const standIns = new Map<unknown, unknown>()
  const writes: [holder: object, key: string, source: unknown][] = []
  const fills: (() => void)[] = []
  // jsan starts its paths anew in each Map and Set, without saying which one a reference means.
  const inCollections = new Map<string, object | undefined>()

  const descend = (holder: object, path?: string): void => {
    for (const key of Object.keys(holder).reverse()) {
      if (isObject((holder as Fields)[key])) pending.push([holder, key, path && step(path, key)])
    }
  }
  const collect = (target: object, data: object): object => {
    fills.push(() => fill(target, data))
    return target
  }

  for (let slot = pending.pop(); slot; slot = pending.pop()) {
    const [holder, key, path] = slot
    const json = (holder as Fields)[key] as Fields
    if (!isObject(json)) continue
    const { $jsan: tag, __serializedType__: marker, data } = json
    if (typeof tag === 'string' && Object.keys(json).length === 1) {
      let source: unknown
      if (tag[0] === '$') {
        source =
          follow(top[0], tag) ??
          inCollections.get(pathOf(tag)) ??
          unreadable('Redux DevTools did not save what this refers to')
      } else if (/^[ml]\[/.test(tag)) {
        const items = JSON.parse(tag.slice(1)) as unknown[]
        source = collect(tag[0] === 'm' ? new Map() : new Set(), items)
        descend(items, '$')
      } else source = leaf(tag[0], tag.slice(1), json)
      writes.push([holder, key, source])
      continue
    }
    if (path) inCollections.set(path, inCollections.has(path) ? undefined : json)
    if (typeof marker === 'string' && /^Immutable\w+$/.test(marker) && isObject(data)) {
      standIns.set(json, collect(immutable(marker.slice(9)), data))
      writes.push([holder, key, json])
      descend(data, path && step(path, 'data'))
      continue
    }
    // The value of a real key `$jsan` is wrapped in a list.
    if (Array.isArray(tag) && tag.length === 1) fills.push(() => (json.$jsan = tag[0]))
    descend(json, path)
  }

  for (const [holder, key, source] of writes)
    writeField(holder, key, standIns.get(source) ?? source)
  for (const run of fills.reverse()) run()
  return top[0]
}

function step(path: string, key: string): string {
  return `${path}/${key.length}:${key}`
}

function keysOf(reference: string): string[] {
  const keys: string[] = []
  reference.replace(PATH_STEP, (all, word?: string, quoted?: string) => {
    keys.push(word ?? String(JSON.parse(quoted!)))
    return all
  })
  return keys
}

function pathOf(reference: string): string {
  return keysOf(reference).reduce(step, '$')
}

/** The object that a reference names. Only own keys count, so no path leads to a prototype. */
function follow(root: unknown, reference: string): object | undefined {
  let value = root
  for (const key of keysOf(reference)) {
    value = isObject(value) && hasOwn(value, key) ? (value as Fields)[key] : undefined
    if (key === '$jsan' && Array.isArray(value)) value = value[0]
  }
  return isObject(value) && typeof (value as Fields).$jsan !== 'string' ? value : undefined
}

function leaf(letter: string | undefined, rest: string, untagged: object): unknown {
  switch (letter) {
    case 'd':
      return new Date(+rest)
    case 'r': {
      const comma = rest.indexOf(',')
      return comma < 0 ? untagged : new RegExp(rest.slice(comma + 1), rest.slice(0, comma))
    }
    case 'e': {
      const error = new Error(rest)
      delete error.stack
      return error
    }
    case 'f':
      return new Opaque('function', /function \w+/.exec(rest)?.[0] ?? 'function')
    case 's':
      if (!symbols.has(rest)) symbols.set(rest, Symbol(rest))
      return symbols.get(rest)
    case 'g':
      return Symbol.for(rest)
    default:
      return rest === '' && CONSTANTS.has(letter) ? CONSTANTS.get(letter) : untagged
  }
}

/** The same stand-in that a recording of the real collection gives. */
function immutable(type: string): object {
  const empty = /Map$/.test(type)
    ? new Map()
    : /Set$/.test(type)
      ? new Set()
      : /^(List|Stack|Seq)$/.test(type)
        ? []
        : {}
  return withClassName(empty, `Immutable.${type}`)
}

function fill(target: object, data: object): void {
  for (const [key, value] of Object.entries(data)) {
    if (target instanceof Set) target.add(value)
    else if (Array.isArray(target)) target.push(value)
    else if (!(target instanceof Map)) writeField(target, key, value)
    else if (Array.isArray(data) && Array.isArray(value)) target.set(value[0], value[1])
    else target.set(key, value)
  }
}
