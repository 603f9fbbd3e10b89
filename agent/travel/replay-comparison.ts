import { makePatch } from '../../core/patch/make-patch.ts'
import { changeCount } from '../../core/query/summary.ts'
import { isAlike } from '../../core/values/equal.ts'
import type { AppEntry } from '../history/app-history.ts'
import { Likeness } from '../history/likeness.ts'

/** One entry as it was recorded. */
export interface Recorded {
  state: unknown
  threw: boolean
}

/** The old result is recorded beside the new for this many entries, or until so many values differ. */
const MOST_OLD_RESULTS = 200
const MOST_OLD_VALUES = 50_000

/**
 * Compares a replay's results with the recorded ones. Once one differs, most later ones do, but a
 * difference arises only where today's reducer gives another result on the recorded state too.
 */
export class ReplayComparison {
  /** The ids whose result differs, and those of them at which a difference arises. */
  readonly changed: number[] = []
  readonly arising: number[] = []
  readonly uncompared: number[] = []
  likeness = new Likeness()
  /** The recorded state before the next entry, if the new one differs from it. */
  diverged: { isKnown: true; state: unknown } | { isKnown: false } | undefined
  private readonly mayBeMutated: boolean
  private oldValues = 0

  constructor(mayBeMutated: boolean) {
    this.mayBeMutated = mayBeMutated
  }

  /** For a replay that starts from another state than the recorded one may be. */
  start(recorded: unknown, state: unknown): void {
    if (this.likeness.compare(recorded, state)) return
    this.diverged = { isKnown: true, state: recorded }
    this.changed.push(0)
    this.arising.push(0)
  }

  /** For an entry whose recorded state may lack a mutation, which would pass for a difference. */
  leaveOut({ id }: AppEntry): void {
    this.uncompared.push(id)
    this.diverged &&= { isKnown: false }
  }

  /** Whether today's reducer, tried on the recorded state, gave the recorded result. */
  isRepeated(recorded: Recorded, trial: Recorded): boolean {
    return (
      recorded.threw === trial.threw && this.likeness.compare(recorded.state, trial.state, true)
    )
  }

  /** `isRepeated` is undefined if there was no trial. `asSent` makes a state fit to be recorded. */
  note(
    entry: AppEntry,
    [recorded, result]: [Recorded, Recorded],
    isRepeated: boolean | undefined,
    asSent: (state: unknown) => unknown,
  ): void {
    // What is remembered of an object is worth nothing once that may have been mutated.
    if (this.mayBeMutated) this.likeness = new Likeness()
    const isSameState = this.likeness.compare(recorded.state, result.state)
    entry.differs = !isSameState || recorded.threw !== result.threw
    entry.inherits = entry.differs && !!this.diverged && isRepeated !== false
    this.diverged = isSameState ? undefined : { isKnown: true, state: recorded.state }
    if (entry.differs) this.changed.push(entry.id)
    if (!entry.differs || entry.inherits) return
    if (this.arising.push(entry.id) > MOST_OLD_RESULTS || this.oldValues > MOST_OLD_VALUES) return
    const patch = makePatch(asSent(result.state), asSent(recorded.state), { isEqual: isAlike })
    entry.oldResult = patch
    this.oldValues += changeCount(patch)
  }
}
