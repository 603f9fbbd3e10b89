import { diffValues, flatten } from '../../core/query/diff.ts'
import { describeDivergence, findDivergence } from '../../core/query/divergence.ts'
import { describeNoDifference, findUnrecorded } from '../../core/query/unrecorded.ts'
import { printable } from '../../core/text/escape.ts'
import type { Path } from '../../core/values/path.ts'
import { openRun, type Source } from '../sources/run.ts'
import { changeRow } from './change-rows.ts'
import { assertStates } from './positions.ts'
import type { Answer } from './types.ts'

// The answers of `action`, `requests` and `compare`, on the command line and over MCP alike.

interface Comparison extends Answer {
  json: { id?: number; changes: object[]; unrecorded?: Path }
  sentence: string
}

/** The changes lead from the state of the source's run to that of the other. */
export async function compareAnswer(source: Source, otherSession: string): Promise<Comparison> {
  const runs = [await openRun(source), await openRun({ ...source, session: otherSession })]
  runs.forEach(assertStates)
  const [own, other] = [runs[0]!.history, runs[1]!.history]
  const found = findDivergence(own, other)
  if (!found) {
    const isItself = runs[0]!.header.session === runs[1]!.header.session
    const unrecorded = isItself ? undefined : findUnrecorded(own)
    const sentence = isItself
      ? 'Both are the same run. Name the other with --session.'
      : describeNoDifference(unrecorded)
    return {
      json: { changes: [], ...(unrecorded && { unrecorded }) },
      sentence,
      rows: () => [[printable(sentence)]],
    }
  }
  const { position } = found
  const id = (position > own.entries.length ? other : own).idAt(position)
  const changes = [...flatten(diffValues(own.stateAt(position), other.stateAt(position)))]
  const sentence = describeDivergence(found, own, other)
  return {
    json: { id, changes },
    sentence,
    rows: () => [[printable(sentence)], ...changes.map(changeRow)],
  }
}
