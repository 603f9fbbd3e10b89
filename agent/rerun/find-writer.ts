import type { WriteSite } from '../../core/protocol.ts'
import { isObject } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { childrenOf, MISSING, type Path, valueAt } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { framesOf, stackText } from '../recording/call-stack.ts'
import { isolate } from './isolate.ts'
import type { EntryToRerun } from './entry-to-rerun.ts'
import { type Access, ReducerSpy, type Write } from './reducer-spy.ts'

const MAX_FRAMES = 20
/** What compilers turn a spread into, for older browsers. */
const SPREAD_HELPER =
  /(^|[ .])_+(object_?spread|object_?without|spread|extends|assign|obj_?rest|rest|to_?consumable)/i

interface Finding {
  how: 'assigned' | 'copied'
  access: Access
}

/**
 * Runs the reducer again on a copy of the state, with a spy on it, to see which line wrote a value.
 */
export function findWriter(
  { reducer, before, action, after }: EntryToRerun,
  path: Path,
): WriteSite {
  const spy = new ReducerSpy(path)
  let search: WriterSearch
  try {
    const [state, sameAction] = isolate([before, action] as const, spy.wrap)
    const old = containersOn(state, path)
    const collections = [...old, ...containersOn(after, path)].some(isCollection)
    const retraceRerun = (): unknown => reducer(state, sameAction)
    search = new WriterSearch(spy, path, old, spy.during(retraceRerun, collections))
  } catch (error) {
    return { unknown: `The reducer threw when it was run again: ${messageOf(error)}` }
  }

  const finding = search.find()
  if (!finding?.access.stack) {
    const unknown = search.isChanged
      ? 'The reducer returned a new value, without assigning to the old state or copying it.'
      : 'Run again, the reducer does not change this value.'
    return { unknown }
  }
  const recorded = valueAt(after, path)
  const differs = !isObject(recorded) && !Object.is(recorded, search.value)
  return { how: finding.how, stack: reducerFrames(finding.access.stack), differs }
}

/** The root, and the value after each step of a path. */
function containersOn(root: unknown, path: Path): unknown[] {
  const values = [root]
  for (const key of path) values.push(valueAt(values[values.length - 1], [key]))
  return values
}

function isCollection(value: unknown): boolean {
  return value instanceof Map || value instanceof Set
}

/**
 * Searches what a `ReducerSpy` has noted for the write, or the copy, that set the value at a path.
 */
class WriterSearch {
  private readonly spy: ReducerSpy
  private readonly path: Path
  /** The values along the path, before and after. */
  private readonly old: unknown[]
  private readonly now: unknown[]
  /**
   * A write to an Immer draft is noted on Immer's record of that draft. This finds the records from
   * the object that the draft stood for, or from the one that it became.
   */
  private readonly records = new Map<unknown, object[]>()

  constructor(spy: ReducerSpy, path: Path, old: unknown[], result: unknown) {
    this.spy = spy
    this.path = path
    this.old = old
    this.now = containersOn(result, path)
    for (const record of spy.drafts.values()) {
      for (const held of Object.values(record).filter(isObject)) {
        if (!this.records.has(held)) this.records.set(held, [])
        this.records.get(held)!.push(record)
      }
    }
  }

  get value(): unknown {
    return this.now[this.path.length]
  }

  get isChanged(): boolean {
    return !Object.is(this.value, this.old[this.path.length])
  }

  /** The nearest to the value comes first: a write to it, then within it, then around it. */
  find(): Finding | undefined {
    const depth = this.path.length
    const direct = this.writeAt(depth - 1) ?? this.writeWithin()
    if (direct) return { how: 'assigned', access: direct }
    if (!this.isChanged) return undefined
    for (let level = depth; level >= 0; level--) {
      const write = level < depth - 1 ? this.writeAt(level) : undefined
      if (write) return { how: this.isFinal(write) ? 'assigned' : 'copied', access: write }
      const copy = this.copyAt(level)
      if (copy) return { how: 'copied', access: copy }
    }
    return undefined
  }

  private isOn({ subject }: Access, container: unknown): boolean {
    return subject === container || !!this.records.get(container)?.includes(subject)
  }

  /** The write that gave the container at a level its next value on the path. */
  private writeAt(level: number): Write | undefined {
    if (level < 0) return undefined
    const [container, child] = this.now.slice(level)
    const key = String(this.path[level])
    const writes = this.spy.writes.filter((write) => this.isOn(write, container))
    // A new row is written once more wherever a sort or an insertion moves it.
    const first = isObject(child) ? writes.find(({ value }) => value === child) : undefined
    if (first && child !== this.old[level + 1]) return first
    // A Map or Set is also written to when it is copied, and when Immer makes or ends a draft of
    // it.
    const old = this.old[level + 1]
    if (container instanceof Set) {
      const oldSet = this.old[level]
      const isAdded = child !== MISSING && !(oldSet instanceof Set && oldSet.has(child))
      if (isAdded) return writes.find(({ value }) => Object.is(value, child))
      return writes.find(({ value, isDelete }) => isDelete && Object.is(value, old))
    }
    if (container instanceof Map) {
      const isNew = (value: unknown): boolean =>
        !Object.is(value, old) && !this.spy.drafts.has(value)
      return writes
        .filter((write) => write.key === key && (write.isDelete || isNew(write.value)))
        .pop()
    }
    const removes = (write: Write): boolean => child === MISSING && write.key === 'length'
    return writes.filter((write) => write.key === key || removes(write)).pop()
  }

  /** The last write to the value's own fields, at any depth. */
  private writeWithin(): Write | undefined {
    const subjects = new Set<unknown>()
    const found = new Set([this.value])
    for (const value of found) {
      if (!isObject(value)) continue
      for (const subject of [value, ...(this.records.get(value) ?? [])]) subjects.add(subject)
      for (const [, child] of childrenOf(shapeOf(value))) if (isObject(child)) found.add(child)
    }
    const { writes, drafts } = this.spy
    const isImmers = ({ subject, value }: Write): boolean =>
      isCollection(subject) && drafts.has(value)
    return writes.filter((write) => subjects.has(write.subject) && !isImmers(write)).pop()
  }

  /** False if the object was changed after it was assigned, where no spy could see it. */
  private isFinal({ leaf }: Write): boolean {
    return !leaf || isObject(this.value) || Object.is(leaf.value, this.value)
  }

  private copyAt(level: number): Access | undefined {
    const container = this.now[level]
    if (!isObject(container) || container === this.old[level] || this.records.has(container))
      return undefined
    if (!Array.isArray(container)) return this.spy.spreadOf(container)
    const { listCopies } = this.spy
    const made = listCopies.find(({ result }) => result === container)
    const ofOldList = listCopies.filter((copy) => this.isOn(copy, this.old[level]))
    // Of several, any could have led to the new list.
    return made ?? (ofOldList.length === 1 ? ofOldList[0] : undefined)
  }
}

/** The frames between the spy's trap and the call of the reducer. */
function reducerFrames(stack: Error): string {
  const all = framesOf(stack)
  const indexOf = (name: string): number => all.findIndex(({ text }) => text.includes(name))
  const end = indexOf('retraceRerun')
  const frames = all.slice(indexOf('retraceWatch') + 2, end < 0 ? undefined : end)
  const helpers = frames.slice(0, 4).map(({ text }) => SPREAD_HELPER.test(text.split(/[(@]/)[0]!))
  return stackText(frames.slice(helpers.lastIndexOf(true) + 1), MAX_FRAMES)
}
