import type { Entry } from '../history/entry.ts'
import type { Reducer } from '../history/rerun.ts'
import { formatRecording } from '../recording/format.ts'
import type { Recording } from '../recording/recording.ts'
import { newRunId } from '../recording/records.ts'
import { messageOf } from '../values/opaque.ts'
import { reruns, rerunSteps, runnable } from './start.ts'

/** What is wrong: a state for which this is true, or else that the reducer throws. */
export type Failure = ((state: unknown) => unknown) | 'throws'

export interface Shrunk {
  entries: Entry[]
  /** A recording of just those, with the results that they give. */
  text: string
}

/** Cuts a recording down by delta debugging, until it would stop failing without any one entry. */
export function shrinkRecording(
  recording: Recording,
  reducer: Reducer,
  failure: Failure,
  onProgress?: (left: number, tries: number) => void,
): Shrunk {
  const start = reruns(recording, reducer)
  let tries = 0
  /** The first error. Another one, caused by the cutting, is not the same failure. */
  let message: string | undefined
  let checkError: unknown

  const fails = (state: unknown, error: unknown): boolean => {
    if (failure === 'throws')
      return error !== undefined && (message ??= messageOf(error)) === messageOf(error)
    try {
      return !!failure(state)
    } catch (thrown) {
      checkError = thrown
      return false
    }
  }
  /** The entries up to the first failure, if there is one. */
  const failing = (entries: Entry[]): Entry[] | undefined => {
    tries++
    const rerun = start()
    if (fails(rerun.state, undefined)) return []
    const index = entries.findIndex((entry) => {
      const error = rerun.step(runnable(entry))
      return fails(rerun.state, error)
    })
    return index < 0 ? undefined : entries.slice(0, index + 1)
  }

  let entries = failing(recording.history.entries.filter(({ skipped }) => !skipped))
  if (!entries) {
    const note = checkError === undefined ? '' : ` The check threw: ${messageOf(checkError)}`
    throw new Error(`The full recording does not fail, so there is nothing to shrink.${note}`)
  }
  for (let size = Math.ceil(entries.length / 2); size > 0;) {
    const { length } = entries
    for (let at = 0; at < entries.length;) {
      const smaller: Entry[] | undefined = failing([
        ...entries.slice(0, at),
        ...entries.slice(at + size),
      ])
      if (smaller) entries = smaller
      else at += size
      onProgress?.(entries.length, tries)
    }
    if (size > 1) size = Math.ceil(size / 2)
    else if (entries.length === length) break
  }

  const { app, started } = recording.header
  const rerun = start()
  const header = { session: newRunId(), app, started, can: [] }
  return { entries, text: formatRecording(header, rerun.state, rerunSteps(rerun, entries)) }
}
