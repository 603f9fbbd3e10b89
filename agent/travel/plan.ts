import type { Action } from '../../core/history/entry.ts'
import type { AppEntry, Past } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'

/** Runs today's reducer, without any effect. `hadThrown` tells how that action ended before. */
export type RerunReducer = (state: unknown, action: Action, hadThrown?: boolean) => unknown

/** Gives the app's object that stands for one from a recording. */
export type PartnerOf = (recorded: object) => object | undefined

/** What is to be run again: entries of the app's own history, or those of another run. */
export interface Plan {
  /** The position up to which the history stays, and the state to start from there. */
  position: number
  start: Past
  entries: AppEntry[]
  /** The order is the same, and each result is compared with the recorded one. */
  isReplay: boolean
  /** The states around an entry when it last ran; undefined if it was skipped or is not known. */
  outcomeOf(id: number): AppEntry['outcome']
  /** The state after an entry when it last ran. */
  stateAfter(id: number): Past | undefined
  /** Whether that state may lack a mutation that was found late. */
  isUncertain(entry: AppEntry): boolean
  /** The same reducer runs all that mutated in the same order, and so makes its mutations again. */
  repeatsMutations?: boolean
  /** It is refused if any result differs. */
  mustMatch?: boolean
  /** Set if the entries are those of another run. Its values are not the app's own. */
  other?: OtherRun
}

export interface OtherRun {
  /** The state that it started from. */
  base: unknown
  /** The id of its last gap, if it has one. The entries up to that are not run. */
  gapId: number | undefined
  /** The entry with an action that the app can be given, or marked as incomplete. */
  ownEntry(entry: AppEntry, partnerOf: PartnerOf): AppEntry
  /** Throws if the app cannot be given that value. */
  ownValue(value: unknown, partnerOf: PartnerOf): unknown
  /** One of the app's states as that run would have recorded it. */
  asRecorded(state: unknown): unknown
  /** Starts the app's history again, to take the entries. */
  restart(state: unknown): void
}

export function planFromHistory(
  { history }: Recorder,
  position: number,
  entries: AppEntry[],
  { isReplay, hasNewReducer }: { isReplay: boolean; hasNewReducer: boolean | undefined },
): Plan {
  const runsInPlace = ({ id, skipped, mutatedPaths }: AppEntry, at: number): boolean =>
    id === history.idAt(position + at + 1) && !(skipped && mutatedPaths)
  return {
    position,
    start: history.pastAt(position),
    entries,
    isReplay,
    repeatsMutations: !hasNewReducer && entries.every(runsInPlace),
    isUncertain: ({ rebuilt }) => rebuilt === 'uncertain',
    outcomeOf(id) {
      const at = history.positionOf(id)
      if (history.entries[at - 1]!.skipped) return undefined
      const [before, after] = [history.pastAt(at - 1), history.pastAt(at)]
      history.pin(before.value)
      history.pin(after.value)
      return { before, after }
    },
    stateAfter(id) {
      const at = history.positionOf(id)
      return at < 0 ? undefined : history.pastAt(at)
    },
  }
}
