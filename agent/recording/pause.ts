import { weigher } from '../../core/recording/bulk.ts'
import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import type { AppHistory, PausedAction } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import type { NotedAction } from './note-action.ts'
import { BYTES_PER_CHARACTER, BYTES_PER_HELD } from './write-entry.ts'

/** The actions of one pause may take this share of the history's budget, or else this much. */
const SHARE = 1 / 4
const LEAST_BYTES = 2 ** 20
/** Ends the search where getters make up new objects without end. */
const MAX_OBJECTS = 1e6
const MOST_OLD_VALUES = 20_000

/** What a pause has left out so far. */
export class Pause {
  count = 0
  /** They are kept to be run again after a skip. Undefined once that cannot be done. */
  actions: PausedAction[] | undefined = []
  private weight = 0
  /** The objects that reducers have made in this pause, as far as they were looked for. */
  private readonly made = new WeakSet<object>()
  /** Those up to this serial were there before the pause, or came with one of its actions. */
  private lastSerial = 0
  private readonly history: AppHistory
  private readonly audit: Audit

  constructor({ history, audit }: { history: AppHistory; audit: Audit }) {
    this.history = history
    this.audit = audit
  }

  /** `noted` is undefined for an action that could not be noted. Its reducer got `state`. */
  add(noted: NotedAction | undefined, state: unknown): void {
    if (noted && this.actions && !this.holdsMadeObject(noted, state)) this.keep(noted)
    else {
      this.actions = undefined
      this.history.takeWeight()
    }
    this.count++
    this.lastSerial = this.history.versions.count
  }

  /** A rerun would make that object anew, and the action would no longer find it in the state. */
  private holdsMadeObject({ copied }: NotedAction, state: unknown): boolean {
    if (this.count === 0 || copied.length <= 1) return false
    const { made, lastSerial } = this
    const { notes } = this.history.versions
    // In an app that mutates, a new object may also lie within an old one.
    let oldValues = this.audit.hasFoundMutation ? MOST_OLD_VALUES : 0
    const reached = new Set([state].filter(isObject))
    for (const value of reached) {
      const isOld = made.has(value) || (notes.peek(value)?.serial ?? Infinity) <= lastSerial
      if ((isOld && oldValues <= 0) || reached.size > MAX_OBJECTS) continue
      const contents = contentsOf(value)
      const members = contents ? membersOf(contents) : []
      if (isOld) oldValues -= members.length
      else made.add(value)
      for (const member of members) if (isObject(member)) reached.add(member)
    }
    return copied.some((value) => made.has(value))
  }

  private keep(noted: NotedAction): void {
    const { action, version, held, unaudited, isComplete, pointsAt } = noted
    const bringsMutation = noted.mutated.length > 0
    const { history } = this
    if (!isComplete) history.observer.observeState(action)
    // Other actions have their strings, buffers and frozen parts weighed by their text.
    const inState = new Set(pointsAt)
    const { bytes } = weigher((value) => inState.has(value))(action)
    const weight =
      history.takeWeight() + bytes * BYTES_PER_CHARACTER + (held?.length ?? 0) * BYTES_PER_HELD
    this.weight += weight
    if (this.weight > Math.max(history.budget * SHARE, LEAST_BYTES)) this.actions = undefined
    else this.actions!.push({ value: action, version, held, bringsMutation, unaudited, weight })
  }
}
