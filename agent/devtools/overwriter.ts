import { type Contents, membersOf } from '../../core/values/contents.ts'
import { hasOwn, isObject, readField } from '../../core/values/fields.ts'
import { isCopyable } from '../history/shallow-copy.ts'
import { emptyFor, fillEmpty, isSameContents, liveContents, mapContents } from './state-copier.ts'

export interface Recorded {
  /** The state to show, and the one that the store has when it is not in the past. */
  past: object
  present: unknown
  /** Whether an object in these stands for one of the store's. Others are shared with it. */
  isCopy(value: object): boolean
}

/**
 * Moves a store that is changed in place, such as a Valtio proxy or a MobX observable. It writes
 * into the store's own objects, which the app may hold on to, and remembers what they held.
 */
export class Overwriter {
  private readonly saved = new Map<object, Contents>()

  /** What the store holds now is its present from here on. */
  forget(): void {
    this.saved.clear()
  }

  returnToPresent(): void {
    for (const [target, contents] of this.saved) write(target, contents)
    this.saved.clear()
  }

  show(root: object, { past, present, isCopy }: Recorded): void {
    this.returnToPresent()
    const open = (value: unknown): Contents | undefined => {
      if (!isObject(value)) return undefined
      const isRoot = value === past || value === present
      const contents = isRoot || isCopy(value) ? liveContents(value) : undefined
      return contents && (isRoot || isCopyable(value, contents)) ? contents : undefined
    }

    // First, each object of the recorded present is paired with the store's own.
    const ownOf = new Map<unknown, object>()
    const pair = (copy: unknown, own: unknown): void => {
      const contents = isObject(own) && own !== copy && !ownOf.has(copy) && open(copy)
      if (!contents) return
      ownOf.set(copy, own)
      const childOf = childReader(own, contents)
      mapContents(contents, (child, key) => pair(child, childOf(key)))
    }
    pair(present, root)
    // The store's objects that the past does not have are spare, and may be written over.
    const spare = new Set<unknown>(ownOf.values())
    const inPast = new Set<unknown>([past])
    for (const copy of inPast) {
      spare.delete(ownOf.get(copy))
      const contents = open(copy)
      if (contents) for (const child of membersOf(contents)) if (isObject(child)) inPast.add(child)
    }

    // Last, the past is built from paired, spare and new objects. `there` is what has the spot now.
    const build = (copy: unknown, there: unknown): unknown => {
      const contents = !ownOf.has(copy) && open(copy)
      if (!contents) return ownOf.get(copy) ?? copy
      const empty = emptyFor(copy as object, contents)
      const now = copy === past || spare.has(there) ? liveContents(there as object) : undefined
      const fits =
        now?.kind === contents.kind &&
        (copy === past || now.kind !== 'object' || now.name === contents.name)
      const own = fits ? (there as object) : empty
      spare.delete(own)
      ownOf.set(copy, own)
      const childOf = childReader(own, contents)
      const wanted = mapContents(contents, (child, key) => build(child, childOf(key)))
      if (fits) {
        this.saved.set(own, now)
        write(own, copy === past ? withUnreported(wanted, now, present) : wanted)
      } else fillEmpty(own, wanted)
      return own
    }
    build(past, root)
  }
}

/** A store may send only some of its fields. The others stay. */
function withUnreported(wanted: Contents, now: Contents, present: unknown): Contents {
  if (wanted.kind !== 'object') return wanted
  const reported = new Set([...wanted.keys!, ...Object.keys(Object(present))])
  const isKept = (_: unknown, at: number): boolean => !reported.has(now.keys![at])
  const keys = [...wanted.keys!, ...now.keys!.filter(isKept)]
  return { ...wanted, keys, values: [...wanted.values, ...now.values.filter(isKept)] }
}

function childReader(own: object, { kind }: Contents): (key: unknown) => unknown {
  if (kind === 'map') return (key) => (own as Map<unknown, unknown>).get?.(key)
  const items = kind === 'set' ? (liveContents(own)?.values ?? []) : own
  return (key) => readField(items, key as string)
}

function write(target: object, contents: Contents): void {
  const { kind, keys, values } = contents
  if (isSameContents(contents, liveContents(target)!)) return
  if (kind === 'object') return writeFields(target, keys as string[], values)
  if (kind === 'array') Reflect.set(target, 'length', 0)
  else (target as Set<unknown>).clear()
  fillEmpty(target, contents)
}

function writeFields(target: object, keys: string[], values: unknown[]): void {
  const accessorOf = (key: string): PropertyDescriptor | undefined => {
    const field = Object.getOwnPropertyDescriptor(target, key)
    return field?.get && field
  }
  const isComputed = (key: string): boolean => !!accessorOf(key) && !accessorOf(key)!.set
  const wanted = new Set(keys)
  for (const key of Object.keys(target))
    if (!wanted.has(key) && !isComputed(key)) Reflect.deleteProperty(target, key)
  // To restore the order of keys, all from the first misplaced one on are deleted and added again.
  const firstMisplaced = Object.keys(target).findIndex((key, at) => key !== keys[at])
  for (const key of firstMisplaced < 0 ? [] : keys.slice(firstMisplaced))
    if (!accessorOf(key)) Reflect.deleteProperty(target, key)

  const set = (key: string, value: unknown): void => {
    if (!hasOwn(target, key) || !Object.is(readField(target, key), value))
      Reflect.set(target, key, value)
  }
  for (const [at, key] of keys.entries()) {
    const accessor = accessorOf(key)
    if (!accessor) set(key, values[at])
    const isMisplaced = firstMisplaced >= 0 && at >= firstMisplaced
    if (isMisplaced && isComputed(key) && Reflect.deleteProperty(target, key))
      Reflect.defineProperty(target, key, accessor!)
  }
  // An accessor may be computed from the fields, and so be right once they are.
  for (const [at, key] of keys.entries()) if (accessorOf(key)?.set) set(key, values[at])
}
