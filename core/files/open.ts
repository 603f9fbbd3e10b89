import { formatRecording, type Step } from '../recording/format.ts'
import { parseRecording } from '../recording/recording.ts'
import { newRunId } from '../recording/records.ts'
import { isObject } from '../values/fields.ts'
import { messageOf } from '../values/opaque.ts'
import { scanJson, skipSpace, syntaxError } from './json-syntax.ts'
import { parseJsan } from './redux-devtools/jsan.ts'
import { type DevToolsHistory, readDevTools } from './redux-devtools/parse.ts'
import { isRetraceFile, type OnFraction, type OpenedFile, readRetraceFile } from './retrace-file.ts'
import { textOf } from './text.ts'

export type { OpenedFile }

/** A list of `actions` and a bare `state` have no mark of their own: other JSON looks the same. */
export type FileKind = 'retrace' | 'redux-devtools' | 'actions' | 'state'

/**
 * Opens a Retrace recording, any Redux DevTools file, or a bare state as a snapshot. The content
 * decides; `name` only labels the result and errors. Gzip must be unpacked first.
 */
export function openFile(
  content: Uint8Array | string,
  name: string,
  onProgress: OnFraction = () => {},
): OpenedFile & { kind: FileKind } & Pick<DevToolsHistory, 'sender'> {
  try {
    const text = textOf(content)
    if (!text.trim()) throw new Error('the file is empty')
    if (isRetraceFile(text)) return { ...readRetraceFile(text, onProgress), kind: 'retrace' }
    const { history, kind } = readJsonFile(text)
    return { ...convert(history, name, onProgress), kind, sender: history.sender }
  } catch (error) {
    throw new Error(`Cannot read ${name}: ${messageOf(error)}.`, { cause: error })
  }
}

function readJsonFile(text: string): { history: DevToolsHistory; kind: FileKind } {
  const value = parseValue(text)
  const history = readDevTools(value)
  if (history) return { history, kind: Array.isArray(value) ? 'actions' : 'redux-devtools' }
  if (!isObject(value))
    throw new Error('line 1: expected a recording, a Redux DevTools file or a state object')
  const snapshot = { base: value, started: Date.now(), steps: [], stateless: false, cursor: null }
  return { history: snapshot, kind: 'state' }
}

function parseValue(text: string): unknown {
  try {
    return parseJsan(text)
  } catch (error) {
    const scan = scanJson(text, 0)
    const end = scan.expected ? scan.end : skipSpace(text, scan.end)
    if (!scan.expected && end === text.length)
      throw new Error(`a "$jsan" value is damaged (${messageOf(error)})`, { cause: error })
    if (/^\s*\{\s*"n"\s*:\s*\d+\s*,\s*"kind"/.test(text))
      throw new Error('line 1: the header of the recording is missing', { cause: error })
    throw syntaxError(text, { ...scan, end })
  }
}

function convert(history: DevToolsHistory, name: string, onProgress: OnFraction): OpenedFile {
  const { base, started, steps, stateless, cursor } = history
  const stem = name.replace(/^.*[\\/]/, '').replace(/(\.\w+)?(\.gz)?$/, '')
  const app = history.app ?? (stem || 'imported')
  function* reportedSteps(): Generator<Step> {
    for (const [index, step] of steps.entries()) {
      onProgress(index / steps.length)
      yield step
    }
  }
  const text = formatRecording(
    { session: newRunId(), app, started, can: [], ...(stateless && { stateless }) },
    base,
    reportedSteps(),
    cursor === null ? undefined : { cursor, paused: false, locked: false, persisted: false },
  )
  return { recording: parseRecording(text), text }
}
