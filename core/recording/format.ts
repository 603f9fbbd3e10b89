import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { applyPatch } from '../patch/draft.ts'
import { isEqual } from '../values/equal.ts'
import { entryBody, type HeaderFields, recordingText, type Status, statusBody } from './records.ts'
import { RecordWriter } from './writer.ts'

/** An entry with the state after it. The entry's own `patch` is not used. */
export interface Step {
  entry: Entry
  state: unknown
}

export function* stepsOf(history: History): Generator<Step> {
  let state = history.base
  for (const entry of history.entries)
    yield { entry, state: (state = applyPatch(state, entry.patch)) }
}

/** Writes a whole recording from states, which need not share any objects. */
export function formatRecording(
  header: HeaderFields,
  base: unknown,
  steps: Iterable<Step>,
  status?: Status,
): string {
  const writer = new RecordWriter({ isEqual })
  const bodies = [writer.base(base, header.started)]
  let before = base
  for (const { entry, state } of steps) {
    bodies.push(entryBody(writer.entry(entry, before, state).text))
    before = state
  }
  if (status) bodies.push(statusBody(status))
  return recordingText(header, bodies)
}
