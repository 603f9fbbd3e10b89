import { type Entry, gapOf, isActionType, type Warning } from '../history/entry.ts'
import { History } from '../history/history.ts'
import { decodePatch } from '../patch/codec.ts'
import { applyPatch } from '../patch/draft.ts'
import { Decoder, type Reviver } from '../values/decode.ts'
import { expect, isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import { messageOf } from '../values/opaque.ts'
import { TAG } from '../values/tags.ts'
import { TextJoiner } from '../values/text-joiner.ts'
import { parseHeader, parseRecord } from './parse.ts'
import type { EncodedEntry, Header, NumberedRecord, Status } from './records.ts'
import { followReference } from '../values/reference.ts'
import type { TraceFrame } from './traces.ts'

const asItIs: Reviver = { revive: (json) => json, count: (value) => value, references: [] }

/** A run as its records tell it, built up line by line. */
export class Recording {
  readonly header: Header
  readonly history = new History(undefined)
  status: Status = { cursor: null, paused: false, locked: false, persisted: false }
  /** The number of the last record that was read. */
  sequence = 0
  baseTime: number
  /** The values of the app's selectors at the base. */
  baseSelectors: Fields = {}
  /** Mutations that came before any entry. */
  baseWarnings: Warning[] = []
  /** The frames of entries' stacks, by stack. */
  readonly traces = new Map<string, TraceFrame[]>()
  /** Whether the text ended in the middle of a line, which was left out. */
  torn = false
  private readonly texts = new TextJoiner()

  constructor(headerLine: string) {
    this.header = parseHeader(headerLine)
    this.baseTime = this.header.started
  }

  /** Takes the next line. A bad one throws an error that says what was expected. */
  read(line: string): void {
    const record = parseRecord(line)
    if (record.kind === 'trace') {
      if (!this.traces.has(record.stack)) this.traces.set(record.stack, record.frames)
      return
    }
    expect(record.n === this.sequence + 1, `record ${this.sequence + 1}, not ${record.n}`)
    // Most lines are plain JSON, which needs no second pass. Other tools may escape the tag.
    const isPlain = !line.includes(TAG) && !line.includes('\\u00')
    this.apply(record, () => (isPlain ? asItIs : this.newDecoder()))
    this.sequence = record.n
  }

  private newDecoder(): Reviver {
    return new Decoder(
      (path) => this.history.share((state) => followReference(state, path)),
      this.texts,
    )
  }

  private apply(record: NumberedRecord, reviver: () => Reviver): void {
    const { history } = this
    switch (record.kind) {
      case 'base':
        history.restart(reviver().revive(record.state))
        this.baseTime = record.time
        this.baseSelectors = selectorsOf(reviver().revive(record.selectors))
        this.baseWarnings = []
        break
      case 'entry':
        history.append(decodeEntry(record, reviver()))
        break
      case 'rewrite': {
        const position = history.positionOf(record.after)
        expect(position >= 0, `entry ${record.after} to exist`)
        history.truncate(position)
        for (const entry of record.entries) history.append(decodeEntry(entry, reviver()))
        break
      }
      case 'gap':
        this.bridge(record, reviver().revive(record.state))
        break
      case 'amend': {
        const patch = record.patch === undefined ? undefined : decodePatch(record.patch, reviver())
        const state = applyPatch(history.latest, patch)
        const last = history.entries[history.entries.length - 1]
        const added = record.warnings ?? (record.warning ? [record.warning] : [])
        expect(patch || added.length > 0, 'an amend record with a patch or a warning')
        const warnings = (last ? (last.warnings ?? []) : this.baseWarnings).concat(added)
        if (!last) this.baseWarnings = warnings
        history.amend(state, warnings.length > 0 ? { warnings } : undefined)
        break
      }
      case 'status': {
        const { n: _, kind: _kind, ...status } = record
        this.status = status
      }
    }
  }

  private bridge({ id, time, resent }: NumberedRecord & { kind: 'gap' }, state: unknown): void {
    const { history } = this
    // Without the list, as in version 1, ids are taken to be in order.
    const later = resent && new Set(resent)
    const isKnown = history.positionOf(id) >= 0
    const firstResent = history.entries.findIndex((entry) =>
      later ? later.has(entry.id) : !isKnown && entry.id > id,
    )
    if (firstResent >= 0) history.truncate(firstResent)
    const position = history.positionOf(id)
    if (position >= 0) {
      history.truncate(position)
      history.amend(state)
      return
    }
    const missing = Math.max(1, id - history.lastId)
    history.appendState({ id, time, ...gapOf(missing) }, state)
  }
}

/** Revives the parsed record in place, in the order that `RecordWriter.entry` wrote its values. */
function decodeEntry(encoded: EncodedEntry, decoder: Reviver): Entry {
  const action = decoder.revive(encoded.action)
  expect(isFields(action) && isActionType(action.type), 'an action with a type')
  encoded.action = action
  const entry = encoded as Entry
  if (decoder.references.length > 0 || entry.held) entry.held = [...decoder.references]
  if (encoded.patch !== undefined) encoded.patch = decodePatch(encoded.patch, decoder)
  if (encoded.error !== undefined) encoded.error = decoder.revive(encoded.error)
  if (encoded.selectors !== undefined)
    encoded.selectors = selectorsOf(decoder.revive(encoded.selectors))
  if (encoded.oldResult !== undefined) encoded.oldResult = decodePatch(encoded.oldResult, decoder)
  return entry
}

function selectorsOf(value: unknown): Fields {
  return isFields(value) ? value : {}
}

/** Builds a recording from its lines, the header first. It passes over blank ones. */
export class LineReader {
  recording: Recording | undefined
  /** How many lines it has been given, a bad one included. */
  lineNumber = 0

  read(untrimmed: string): void {
    this.lineNumber++
    const line = untrimmed.trim()
    if (!line) return
    if (this.recording) this.recording.read(line)
    else this.recording = new Recording(line)
  }
}

/** Reads a whole recording. A torn last line costs that line alone; any other fault names its line. */
export function parseRecording(text: string): Recording {
  const lines = text.trimEnd().split('\n')
  const reader = new LineReader()
  try {
    for (const line of lines) reader.read(line)
  } catch (error) {
    const { recording, lineNumber } = reader
    const isTorn = recording && lineNumber === lines.length && error instanceof SyntaxError
    if (!isTorn) throw new Error(`line ${lineNumber}: ${messageOf(error)}`, { cause: error })
    recording.torn = true
  }
  expect(reader.recording, 'a recording, but the text is empty')
  return reader.recording
}
