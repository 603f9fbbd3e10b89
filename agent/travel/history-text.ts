import { formatRecording, type Step } from '../../core/recording/format.ts'
import { recordingText, statusBody } from '../../core/recording/records.ts'
import { RecordWriter } from '../../core/recording/writer.ts'
import type { Past } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'

/**
 * The app's history as a recording for its next load: from a position on, and with each state and
 * action as it was, whatever the options keep from other readers.
 */
export function historyText(recorder: Recorder, from: number): string {
  const { header, history, status, transcript } = recorder
  let view = recorder.past.viewAt(0, { purpose: 'record' })
  const asItWas = ({ value, version }: Past): unknown => {
    const first = history.versions.firstLike(version)
    if (view.version !== first) view = recorder.past.viewAt(first, { purpose: 'record' })
    return view.of(value)
  }
  function* steps(): Generator<Step> {
    for (let position = from + 1; position <= history.entries.length; position++) {
      const entry = history.entries[position - 1]!
      const action = asItWas({ value: entry.action, version: entry.actionVersion })
      const sanitized = entry.incomplete ? entry.sanitized : undefined
      const state = asItWas(history.pastAt(position))
      yield { entry: { ...entry, action: action as typeof entry.action, sanitized }, state }
    }
  }
  const { paused, locked } = status
  const startsFresh = from === 0 && history.baseId === 0 ? status.startsFresh : undefined
  const cursor = from === 0 ? status.cursor : null
  const kept = { cursor, paused, locked, persisted: true, startsFresh, enhanced: status.enhanced }
  const base = asItWas(history.pastAt(from))
  if (!transcript.hasAllValues) return formatRecording(header, base, steps(), kept)

  // To write the entries anew would take as long as it took to record them.
  const opening = new RecordWriter().base(base, header.started)
  return recordingText(header, [opening, ...transcript.entryRecords(from), statusBody(kept)])
}
