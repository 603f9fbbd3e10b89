import type { Entry } from '../history/entry.ts'
import { type Reducer, Rerun } from '../history/rerun.ts'
import type { Step } from '../recording/format.ts'
import type { Recording } from '../recording/recording.ts'
import { decode } from '../values/decode.ts'
import { encode } from '../values/encode.ts'
import { isAlike } from '../values/equal.ts'
import { replacesReducer } from './left-out.ts'

const INIT = { type: '@@INIT' }
/** A larger base is not copied for each run. */
const MAX_COPIED_LENGTH = 200_000

/** Whether a recording starts where the reducer does by itself. */
export function startsFresh({ history }: Recording, reducer: Reducer): boolean {
  try {
    return history.base === undefined || isAlike(reducer(undefined, INIT), history.base)
  } catch {
    return false
  }
}

/**
 * Makes runs of a recording through a reducer. They start from the reducer's own first state where
 * that fits, as it has the real classes; else from a copy of the base, which a reducer may mutate.
 */
export function reruns(recording: Recording, reducer: Reducer): () => Rerun {
  const { history, header } = recording
  if (startsFresh(recording, reducer))
    return () => new Rerun(history, 0, reducer, reducer(undefined, INIT))
  const text = encode(header.stateless ? reducer(history.base, INIT) : history.base)
  const shared = text.length > MAX_COPIED_LENGTH ? decode(text) : undefined
  return () => new Rerun(history, 0, reducer, shared ?? decode(text))
}

/**
 * Of a hidden action a recording has only the type, and nothing of a reducer that was replaced. The
 * patch has to stand for either.
 */
export function runnable(entry: Entry): Entry {
  return entry.hidden || replacesReducer(entry) ? withRecordedResult(entry) : entry
}

export function withRecordedResult(entry: Entry): Entry {
  return { ...entry, role: 'gap' }
}

/** Entries with the results that a reducer gives them. */
export function* rerunSteps(rerun: Rerun, entries: Entry[]): Generator<Step> {
  for (const entry of entries) {
    const error = rerun.step(runnable(entry))
    const notes = { error, differs: undefined, warnings: undefined, selectors: undefined }
    yield { entry: { ...entry, ...notes }, state: rerun.state }
  }
}
