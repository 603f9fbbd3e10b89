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
  const namesakes = loadsOf(sessions)
    .flatMap(({ runs }) => runs)
    .filter((it) => isNamesake(run, it) && it.role !== 'twin')
  const earlier = namesakes
    .filter((it) => it.actions > 0 && isOver(it))
    .sort((a, b) => b.started - a.started)

  const lastUsed = earlier.find(({ used }) => used)
  // An app may also be driven by a script or a server, with no input. Then only the count tells.
  const didMore = ({ used, actions }: RunSummary): boolean =>
    !!used || (actions !== run.actions && actions > (lastUsed?.actions ?? 0))
  const newest = earlier.find(didMore) ?? earlier[0]
  if (!newest) return undefined
  const same = counterpartOf(run, loadIdOf(newest), earlier)
  if (same) return same
  // Twins and hot updates shift the ordinals. But a store that is still in use keeps its own past.
  const owner = counterpartOf(newest, loadIdOf(run), namesakes)
  return owner && !isOver(owner) ? undefined : newest
}

/** The run that has this one's ordinal in that load. */
function counterpartOf(
  { place }: RunSummary,
  loadId: string,
  runs: RunSummary[],
): RunSummary | undefined {
  return runs.find((other) => loadIdOf(other) === loadId && other.place?.ordinal === place?.ordinal)
}
