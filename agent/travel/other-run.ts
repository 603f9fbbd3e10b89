import type { Reducer } from '../../core/history/rerun.ts'
import { History } from '../../core/history/history.ts'
import { uncertainEntries } from '../../core/query/late-mutations.ts'
import { isAlike } from '../../core/values/equal.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { AppEntry, Past } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'
import {
  cannotImport,
  examplesOf,
  freezerFor,
  type Imported,
  SANITIZED,
  withOwnAction,
} from './import.ts'
import { ClassReviver } from './class-reviver.ts'
import type { PartnerOf, Plan } from './plan.ts'

/**
 * The plan to run the actions of another run, such as the one before a reload, in place of the
 * app's history. `initialState` is what a new store would start with if nothing were preloaded.
 */
export function planFromOtherRun(
  recorder: Recorder,
  file: Imported,
  reducer: Reducer,
  initialState: Past,
): Plan {
  const { transcript, history } = recorder
  const { privacy } = transcript
  const reviver = new ClassReviver(examplesOf(recorder, file, reducer))
  const recorded = file.history ?? historyOf(file)
  const ownValue = (value: unknown, partnerOf?: PartnerOf): unknown => {
    if (file.isSanitized) throw new Error(SANITIZED)
    return reviver.revive(privacy.revive(value), 'its state', partnerOf)
  }
  const pastAt = (position: number): Past | undefined =>
    file.stateless || position < 0 ? undefined : { value: recorded.stateAt(position), version: 0 }

  // The actions before a gap lead nowhere, as those within it are lost.
  const first = file.entries.findLastIndex(({ role }) => role === 'gap') + 1
  const base = recorded.stateAt(first)
  const startsFresh =
    first === 0 && (file.startsFresh || base === undefined || isAlike(base, initialState.value))
  let start = initialState
  if (!startsFresh) {
    try {
      const own = ownValue(base)
      freezerFor(recorder, file, reducer, reviver)(own)
      // As with a preloaded state, the reducer adds the slices that it lacks.
      const value = reducer(own, { type: '@@INIT' })
      start = { value, version: history.versions.version, rebuilt: 'recording' }
    } catch (error) {
      throw cannotImport(`it did not start from the store's initial state, and ${messageOf(error)}`)
    }
  }

  const entries = file.entries.slice(first) as AppEntry[]
  const uncertain = uncertainEntries(entries)
  return {
    position: 0,
    start,
    entries,
    isReplay: !file.stateless,
    stateAfter: (id) => pastAt(recorded.positionOf(id)),
    isUncertain: (entry) => uncertain.has(entry),
    outcomeOf(id) {
      const position = recorded.positionOf(id)
      if (file.stateless || recorded.entries[position - 1]!.skipped) return undefined
      return { before: pastAt(position - 1)!, after: pastAt(position)!, own: ownValue }
    },
    other: {
      base,
      gapId: file.entries[first - 1]?.id,
      ownValue,
      ownEntry: (entry, partnerOf) =>
        withOwnAction(entry, reviver, recorder, file.isSanitized ? undefined : partnerOf),
      asRecorded: (state) => (privacy.copiesState ? transcript.sanitize(state, 0) : state),
      restart(state) {
        recorder.restart(state, { rebuilt: start.rebuilt, startsFresh, time: entries[0]?.time })
        recorder.setStatus({ replayedFrom: file.session ?? '' })
      },
    },
  }
}

function historyOf(file: Imported): History {
  const history = new History(file.base)
  for (const { entry, state } of file.steps()) history.appendState(entry, state)
  return history
}
