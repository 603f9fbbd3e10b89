import type { Entry } from '../history/entry.ts'
import { isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import { valueAt } from '../values/path.ts'

/** What a mutation made RTK Query refetch or drop. */
export interface Invalidated {
  keys: string[]
  /** RTK Query applied its tags together with those of others, so any of them may be the cause. */
  isShared: boolean
}

/** RTK Query invalidates within the dispatch that sets it off. After a gap this long, that is over. */
const MAX_GAP_MS = 100

/**
 * Tells what the mutations of one RTK Query API invalidated. A mutation's tags are in no action, so
 * this retraces when the API applies them: at once, or by default when no request is pending.
 */
export class Invalidations {
  private readonly isImmediate: boolean
  /** For each pending request, the causes that came while it ran. */
  private readonly pending = new Map<string, Invalidated[]>()
  /** Those whose tags were applied last, or are waiting to be. */
  private causes: Invalidated[] = []
  private areWaiting = false
  /** The time of the last entry, for as long as tags may be being applied. */
  private applyingAt: number | undefined

  constructor(state: unknown, reducerPath: string) {
    const config = valueAt(state, [reducerPath, 'config'])
    // Before Redux Toolkit 2 there was no such setting, and no delay.
    this.isImmediate = isFields(config) && config.invalidationBehavior !== 'delayed'
  }

  started({ time }: Entry, requestId: string, arg: Fields): void {
    this.pending.set(requestId, [])
    // Older versions name no reason. There, a refetch by hand or by polling looks the same.
    const isRefetch = arg.forceRefetch === true && !arg.subscribe
    const isInvalidation =
      arg.startReason === undefined
        ? isRefetch && this.isApplying(time)
        : arg.startReason === 'invalidation'
    if (isInvalidation) this.note(arg.queryCacheKey, time)
    else this.applyingAt = undefined
  }

  /** `cause` is given for a mutation that has tags to apply. */
  settled({ time }: Entry, requestId: string, cause?: Invalidated): void {
    const meanwhile = this.pending.get(requestId) ?? []
    this.pending.delete(requestId)
    if (cause) return this.addCause(cause, time)
    // A query that was running when its tags were applied is refetched as it ends.
    if (this.isImmediate && meanwhile.length > 0) {
      this.causes = meanwhile
      this.areWaiting = true
    }
    this.apply(time)
  }

  /** Takes the API's other actions. `name` is the type without the API's own prefix. */
  other({ time, action: { payload } }: Entry, name: string): void {
    if (name === 'invalidateTags') this.addCause({ keys: [], isShared: false }, time)
    else if (name === 'queries/removeQueryResult' && isFields(payload) && this.isApplying(time))
      this.note(payload.queryCacheKey, time)
    // Unused results are dropped after an unsubscription too.
    else if (name.endsWith('/unsubscribeQueryResult')) this.applyingAt = undefined
  }

  private addCause(cause: Invalidated, time: number): void {
    this.causes = this.areWaiting ? [...this.causes, cause] : [cause]
    this.areWaiting = true
    if (this.isImmediate) for (const meanwhile of this.pending.values()) meanwhile.push(cause)
    this.apply(time)
  }

  private apply(time: number): void {
    const isDue = this.areWaiting && (this.isImmediate || this.pending.size === 0)
    this.applyingAt = isDue ? time : undefined
    if (isDue) this.areWaiting = false
  }

  private isApplying(time: number): boolean {
    return this.applyingAt !== undefined && time - this.applyingAt <= MAX_GAP_MS
  }

  private note(key: unknown, time: number): void {
    this.applyingAt = time
    this.areWaiting = false
    for (const cause of this.causes) {
      if (!cause.keys.includes(String(key))) cause.keys.push(String(key))
      cause.isShared ||= this.causes.length > 1
    }
  }
}
