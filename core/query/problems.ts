import type { Entry, Warning } from '../history/entry.ts'
import type { Patch } from '../patch/patch.ts'
import type { Recording } from '../recording/recording.ts'
import { describePath } from '../text/path.ts'
import { preview } from '../text/preview.ts'
import { formatDuration } from '../text/units.ts'
import { isObject } from '../values/fields.ts'
import { messageOf } from '../values/opaque.ts'
import { childrenOf, type Key, type Path } from '../values/path.ts'
import { NULL_PROTOTYPE, shapeOf } from '../values/shape.ts'
import type { Collector } from './collector.ts'

const remedies = {
  error: 'Mend the reducer and replay, or skip this action.',
  mutation: 'Return a changed copy; components do not notice a change made in place.',
  nan: 'Look for a missing field, or text that is not a number, in the action.',
  unserialisable: 'Store plain data, such as an id or a timestamp, so that the state can be saved.',
  differs: 'If the reducer was not edited, move its random or time values into the action.',
  slow: 'Move the heavy work out of the reducer, or touch less of the state.',
  'equal-copy': 'Keep the old branch when nothing in it changed; the copy renders for nothing.',
}

export interface Problem {
  kind: keyof typeof remedies
  /** Undefined before the first action. */
  entry: Entry | undefined
  position: number
  path: Path | undefined
  title: string
  remedy: string
  /** How often it came again, from the same type of action or at a like path. */
  repeats: number
}

/** Three frames. */
const SLOW_MS = 50
const MAX_DEPTH = 32

export function describeWarning({ kind, path }: Warning): string {
  return kind === 'mutation'
    ? `State was mutated at ${describePath(path)}`
    : `An equal copy replaced ${describePath(path)}`
}

export class Problems implements Collector {
  readonly all: Problem[] = []
  /** Every entry with a problem, repeats included. */
  readonly marks: { position: number; isError: boolean }[] = []
  private readonly known = new Map<string, Problem>()
  private readonly checked = new WeakSet<object>()
  private lastDiffered = false

  constructor({ baseWarnings }: Recording) {
    for (const it of baseWarnings) this.report(it.kind, undefined, 0, describeWarning(it), it.path)
  }

  add(entry: Entry, position: number): void {
    const { error, warnings, duration = 0, differs = false, patch } = entry
    if (error !== undefined)
      this.report('error', entry, position, `The reducer threw: ${messageOf(error)}`)
    for (const it of warnings ?? [])
      if (it.kind in remedies) this.report(it.kind, entry, position, describeWarning(it), it.path)
    if (duration >= SLOW_MS)
      this.report('slow', entry, position, `The reducer took ${formatDuration(duration)}`)
    // The entries after it differ because it does.
    if (differs && !this.lastDiffered)
      this.report('differs', entry, position, 'The replay gave another result from here on')
    this.lastDiffered = differs
    if (!patch) return

    const path: Key[] = []
    const inspect = (value: unknown): void => {
      const kind = faultOf(value)
      if (kind) {
        const title = `${preview(value, 40)} entered the state at ${describePath(path)}`
        return this.report(kind, entry, position, title, [...path])
      }
      if (!isObject(value) || this.checked.has(value) || path.length > MAX_DEPTH) return
      this.checked.add(value)
      for (const [key, child] of childrenOf(shapeOf(value))) within(key, () => inspect(child))
    }
    const within = (key: Key, work: () => void): void => {
      path.push(key)
      work()
      path.pop()
    }
    const walk = (change: Patch): void => {
      if (change.op === 'set') return inspect(change.value)
      for (const [key, child] of change.children) within(key, () => walk(child))
    }
    walk(patch)
  }

  private report(
    kind: Problem['kind'],
    entry: Entry | undefined,
    position: number,
    title: string,
    path?: Path,
  ): void {
    const likeness = path ? `${path[0]} ${String(path.at(-1)).replace(/\d+/g, '')}` : ''
    const key = `${kind} ${entry?.action.type} ${likeness}`
    if (kind === 'error' || this.marks.at(-1)?.position !== position)
      this.marks.push({ position, isError: kind === 'error' || kind === 'nan' })
    const known = this.known.get(key)
    if (known) return void known.repeats++
    const problem = { kind, entry, position, path, title, remedy: remedies[kind], repeats: 0 }
    this.known.set(key, problem)
    this.all.push(problem)
  }
}

function faultOf(value: unknown): 'nan' | 'unserialisable' | undefined {
  if (Number.isNaN(value)) return 'nan'
  if (typeof value === 'bigint' || typeof value === 'symbol') return 'unserialisable'
  if (!isObject(value)) return undefined
  const shape = shapeOf(value)
  if (shape.kind === 'opaque')
    return shape.content.type === 'redacted' ? undefined : 'unserialisable'
  const isPlain = shape.kind === 'object' || shape.kind === 'array'
  // An app on Immutable.js has chosen that.
  const isChosen = shape.name?.startsWith('Immutable.')
  return isChosen || (isPlain && (shape.name ?? NULL_PROTOTYPE) === NULL_PROTOTYPE)
    ? undefined
    : 'unserialisable'
}
