import type { ObjectVersions } from '../history/object-versions.ts'
import { type Replacer, replaceWithin } from '../history/replace-within.ts'
import {
  emptyLike,
  fill,
  isCopyable,
  isFrozen,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
} from '../history/shallow-copy.ts'

/** Beside a result's new objects, this many values of the older ones are looked at. */
const MOST_OLD_VALUES = 3000

interface Part {
  members: unknown[]
  isReplaced: boolean
  /** For an object of the app's, the rerun's copy of it. For any other, what it holds. */
  standIn?: unknown
  copy?: ShallowCopy
}

/**
 * A rerun in an app that mutates gives the reducer copies. But a reducer also takes objects from its
 * own module, which are as the first run left them. In its result they are replaced by copies too:
 *
 *   first run  `logout` returns `initial`, and `add` pushes to `initial.items`
 *   rerun      `logout` returns `initial`, with those items. Its copy has none
 */
export class ReducerConstants implements Replacer<Part> {
  private readonly versions: ObjectVersions
  private readonly copyOf: (original: object) => unknown
  /** The objects up to this serial are the app's, and the later ones the rerun's. */
  private readonly lastSerial: number
  private oldValues = 0

  /** Call before the rerun has made any object. */
  constructor(versions: ObjectVersions, copyOf: ReducerConstants['copyOf']) {
    this.versions = versions
    this.copyOf = copyOf
    this.lastSerial = versions.count
  }

  replacedIn(result: unknown): unknown {
    this.oldValues = 0
    return replaceWithin(result, this)
  }

  open(value: object): Part | undefined {
    const note = this.versions.peek(value)
    if (note?.isConstant) return undefined
    if (note && note.serial <= this.lastSerial) {
      const standIn = this.copyOf(value)
      return standIn === value ? undefined : { members: [], isReplaced: true, standIn }
    }
    if (note && (this.oldValues += membersOfCopy(note.copy).length) > MOST_OLD_VALUES)
      return undefined
    const copy = shallowCopy(value)
    if (!copy || !isCopyable(value, copy)) return undefined
    return { members: membersOfCopy(copy), isReplaced: false, copy }
  }

  create(value: object, { copy, standIn }: Part): unknown {
    return copy ? emptyLike(value, copy) : standIn
  }

  complete(
    made: unknown,
    value: object,
    { copy }: Part,
    replace: (member: unknown) => unknown,
  ): unknown {
    if (!copy) return made
    fill(made as object, value, copy, replace)
    return isFrozen(value) ? Object.freeze(made) : made
  }
}
