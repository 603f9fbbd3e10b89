import { diffValues, flatten } from '../../core/query/diff.ts'
import { describeDivergence, findDivergence } from '../../core/query/divergence.ts'
import { describeNoDifference, findUnrecorded } from '../../core/query/unrecorded.ts'
import { printable } from '../../core/text/escape.ts'
import type { Path } from '../../core/values/path.ts'
import { chooseOtherRun, chooseRun, isFile, openRun, type RunSource } from '../sources/run.ts'
import { withClient } from '../sources/server.ts'
import { UsageError } from '../sources/usage-error.ts'
import { changeRow } from './change-rows.ts'
import { assertStates } from './positions.ts'
import type { Answer } from './types.ts'

interface Comparison extends Answer {
  json: { id?: number; changes: object[]; unrecorded?: Path }
  sentence: string
}

/** The changes lead from the state of the source's run to that of the other. */
export async function compareAnswer(source: RunSource, otherRun: string): Promise<Comparison> {
  const first = await openRun(source)
  const second = await openRun({
    ...source,
    session: otherRun === 'previous' ? await previousOf(source) : otherRun,
  })
  assertStates(first)
  assertStates(second)
  const own = first.history
  const other = second.history
  const found = findDivergence(own, other)
  if (!found) {
    const isItself = first.header.session === second.header.session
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

function previousOf({ url, session }: RunSource): Promise<string> {
  if (isFile(session)) throw new UsageError('A file has no previous run. Name the other run.')
  return withClient(url, async (client) => {
    const { id } = await chooseOtherRun(client, chooseRun(client.sessions, session), 'previous')
    return id
  })
}
