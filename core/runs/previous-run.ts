import type { RunSummary } from '../protocol.ts'
import { isNamesake } from './default-run.ts'
import { loadIdOf, loadsOf } from './loads.ts'
import { SIDE_BY_SIDE_MS, subscribersOf } from './roles.ts'

/**
 * The run of the same store before a reload, if it has actions to replay. One that ended after its
 * start-up, as when a file is saved twice, is passed over.
 */
export function previousRun(run: RunSummary, sessions: RunSummary[]): RunSummary | undefined {
  // A store that a hot update replaced is still connected, but so is another tab.
  const isOver = (other: RunSummary): boolean =>
    loadIdOf(other) === loadIdOf(run)
      ? subscribersOf(other) === 0 &&
        subscribersOf(run) > 0 &&
        other.started < run.started - SIDE_BY_SIDE_MS
      : !other.live && other.started < run.started
  const earlier = loadsOf(sessions)
    .flatMap(({ runs }) => runs)
    .filter((it) => isNamesake(run, it) && it.role !== 'twin' && it.actions > 0 && isOver(it))
    .sort((a, b) => b.started - a.started)

  const lastUsed = earlier.find(({ used }) => used)
  // An app may also be driven by a script or a server, with no input. Then only the count tells.
  const didMore = ({ used, actions }: RunSummary): boolean =>
    !!used || (actions !== run.actions && actions > (lastUsed?.actions ?? 0))
  const newest = earlier.find(didMore) ?? earlier[0]
  const hasSameOrdinal = (other: RunSummary): boolean =>
    loadIdOf(other) === loadIdOf(newest!) && other.place?.ordinal === run.place?.ordinal
  return newest && (earlier.find(hasSameOrdinal) ?? newest)
}
