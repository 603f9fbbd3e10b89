import type { Entry } from '../../core/history/entry.ts'
import { Blame } from '../../core/query/blame.ts'
import { collect } from '../../core/query/collector.ts'
import { diffValues, flatten } from '../../core/query/diff.ts'
import { needsStates, parseFilter } from '../../core/query/filter.ts'
import {
  describeLaterChange,
  mutatedSince,
  uncertainEntries,
} from '../../core/query/late-mutations.ts'
import {
  describeWarning,
  type Problem,
  Problems,
  problemWarnings,
} from '../../core/query/problems.ts'
import { search } from '../../core/query/search.ts'
import { summaryAt } from '../../core/query/summary.ts'
import type { Recording } from '../../core/recording/recording.ts'
import { printable } from '../../core/text/escape.ts'
import { describePath, missingPathMessage, parsePath, resolvePath } from '../../core/text/path.ts'
import { preview } from '../../core/text/preview.ts'
import { toSource } from '../../core/text/source.ts'
import { plural } from '../../core/text/units.ts'
import { definedFields } from '../../core/values/fields.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { MISSING } from '../../core/values/path.ts'
import { changeRow } from './change-rows.ts'
import { assertStates, positionOfId } from './positions.ts'
import type { Answer, Cell } from './types.ts'

// The commands that are answered from one recording, on the command line and over MCP alike.

export interface ReadOptions {
  path?: string | undefined
  text?: string | undefined
  filter?: string | undefined
  at?: number | undefined
  id?: number | undefined
  id2?: number | undefined
}

const idCell = (id: number): Cell => [String(id), 'gray']
const typeCell = ({ action, skipped }: Entry): Cell => [
  printable(String(action.type)),
  skipped ? 'strikethrough' : 'cyan',
]

export function logAnswer(entries: Entry[], { header, history }: Recording): Answer {
  return {
    json: entries.map(({ id, action, skipped = false, error, warnings }) => ({
      id,
      type: action.type,
      skipped,
      ...(error !== undefined && { error: messageOf(error) }),
      ...(problemWarnings(warnings).length > 0 && {
        warnings: problemWarnings(warnings).map(describeWarning),
      }),
    })),
    rows() {
      let position = 0
      const summaryOf = (entry: Entry): string => {
        position = history.entries.indexOf(entry, position) + 1
        return summaryAt(history, position)
      }
      const outcomeCell = (entry: Entry): Cell => {
        if (entry.error !== undefined) return [`threw: ${printable(messageOf(entry.error))}`, 'red']
        if (entry.skipped) return 'skipped'
        return header.stateless ? '' : summaryOf(entry)
      }
      return entries.map((entry) => [
        idCell(entry.id),
        typeCell(entry),
        outcomeCell(entry),
        [printable(problemWarnings(entry.warnings).map(describeWarning).join('; ')), 'yellow'],
      ])
    },
  }
}

/** Throws if the state there is not known. A file of bare actions has its starting state at most. */
function positionWithState(recording: Recording, id: number | undefined): number {
  const position = positionOfId(recording, id)
  if (position > 0 || recording.history.base === undefined) assertStates(recording)
  return position
}

function doubts({ history }: Recording, positions: number[]): string[] {
  const uncertain = uncertainEntries(history.entries)
  return positions.flatMap((position) => {
    const entry = history.entries[position - 1]!
    const state = `The state after #${history.idAt(position)}`
    if (uncertain.has(entry)) return `${state} may lack a mutation that was found late.`
    const laterChange = describeLaterChange(entry)
    return laterChange ? `${state} ${laterChange}.` : []
  })
}

function problemJson({ entry, kind, since, path, title, remedy, count, parts }: Problem): object {
  return definedFields({
    id: entry?.id ?? 0,
    kind,
    since,
    path,
    title,
    remedy,
    count,
    parts: parts?.map((it) =>
      definedFields({ id: it.entry?.id ?? 0, path: it.path, title: it.title }),
    ),
  })
}

export const readCommands = {
  log(recording: Recording, { filter = '' }: ReadOptions): Answer {
    const matches = parseFilter(filter, recording.history)
    if (needsStates(filter)) assertStates(recording)
    return logAnswer(
      recording.history.entries.filter((entry, index) => matches(entry, index + 1)),
      recording,
    )
  },

  state(recording: Recording, { path = '', at }: ReadOptions): Answer {
    const typed = parsePath(path)
    const position = positionWithState(recording, at)
    const state = recording.history.stateAt(position)
    const { found, value } = resolvePath(state, typed)
    if (!found) throw new Error(missingPathMessage(state, typed))
    return { json: value, rows: () => [[toSource(value)]], notes: doubts(recording, [position]) }
  },

  diff(recording: Recording, { id, id2 }: ReadOptions): Answer {
    const first = positionWithState(recording, id)
    const [from, to] =
      id2 === undefined
        ? [Math.max(0, first - 1), first]
        : [first, positionWithState(recording, id2)]
    const { history } = recording
    const changes = [...flatten(diffValues(history.stateAt(from), history.stateAt(to)))]
    return {
      json: changes,
      rows: () => changes.map(changeRow),
      notes: doubts(recording, [from, to]),
    }
  },

  blame(recording: Recording, { path = '', at }: ReadOptions): Answer {
    const { history } = recording
    const typed = parsePath(path)
    assertStates(recording)
    const anchor = positionWithState(recording, at)
    const blame = collect(history, new Blame(history, typed, anchor))
    const state = history.stateAt(anchor)
    if (blame.hits.length === 0 && !resolvePath(state, typed).found)
      throw new Error(missingPathMessage(state, typed))
    const hits = blame.hits.map((hit) => ({
      entry: hit.entry,
      value: blame.valueOf(hit),
      since: mutatedSince(hit.entry, hit.path),
    }))
    return {
      json: hits.map(({ entry: { id, action }, value, since }) => ({
        id,
        type: action.type,
        ...(value !== MISSING && { value }),
        ...(since !== undefined && { since }),
      })),
      rows: () =>
        hits.map(({ entry, value, since }) => [
          idCell(entry.id),
          typeCell(entry),
          preview(value),
          [since === undefined ? '' : `mutated at some point after #${since}`, 'yellow'],
        ]),
    }
  },

  search(recording: Recording, { text = '', at }: ReadOptions): Answer {
    const state = recording.history.stateAt(positionWithState(recording, at))
    const hits = [...search(state, text)].filter((found) => found !== undefined)
    return {
      json: hits.map(({ path }) => ({ path })),
      rows: () => hits.map(({ path, value }) => [[describePath(path), 'cyan'], preview(value)]),
    }
  },

  problems(recording: Recording): Answer {
    const { all } = collect(recording.history, new Problems(recording))
    return {
      json: all.map(problemJson),
      rows: () =>
        all.map(({ entry, title, count, remedy }) => [
          idCell(entry?.id ?? 0),
          [printable(title) + (count > 1 ? ` (${plural(count, 'time')})` : ''), 'yellow'],
          remedy,
        ]),
    }
  },
}
