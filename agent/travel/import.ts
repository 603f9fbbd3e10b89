import { parseJsan } from '../../core/files/redux-devtools/jsan.ts'
import { type DevToolsHistory, readDevTools } from '../../core/files/redux-devtools/parse.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { type Step, stepsOf } from '../../core/recording/format.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Task } from '../connection/channel.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { KeptEntry } from '../recording/scribe.ts'

export interface Imported extends Pick<DevToolsHistory, 'base' | 'stateless' | 'cursor'> {
  steps: Iterable<Step>
  count: number
}

/** Reads a Retrace recording or any Redux DevTools file. */
export function readImport(content: string): Imported {
  try {
    const text = content.trim()
    if (/^\{"retrace":\d/.test(text)) {
      const { history, header, status } = parseRecording(text)
      const { base, entries } = history
      const stateless = !!header.stateless
      return {
        base,
        stateless,
        cursor: status.cursor,
        steps: stepsOf(history),
        count: entries.length,
      }
    }
    const file = readDevTools(parseJsan(text))
    if (file) return { ...file, count: file.steps.length }
    throw new Error('it is neither a Retrace recording nor a Redux DevTools file')
  } catch (cause) {
    throw new Error(`Cannot import the text: ${messageOf(cause)}.`, { cause })
  }
}

/** Makes a file the history. Its states are taken as they are; the reducer fills in absent ones. */
export function* adopt(recorder: Recorder, file: Imported, reducer?: Reducer): Task<void> {
  const { scribe } = recorder
  const run = file.stateless ? reducer : undefined
  const base = run ? run(file.base, { type: '@@INIT' }) : file.base
  const tip = scribe.tipAt(base, 0)
  const entries: KeptEntry[] = []
  for (const step of file.steps) {
    const entry = { ...step.entry }
    let state = run ? tip.state : step.state
    try {
      if (run && !entry.skipped && !entry.role) state = run(state, entry.action)
    } catch (error) {
      entry.error = error
    }
    scribe.write(entry, tip, state)
    yield [entries.push(entry as KeptEntry), file.count]
  }
  recorder.restart(base)
  recorder.rewrite(0, entries, tip)
}
