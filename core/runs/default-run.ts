import type { RunSummary } from '../protocol.ts'
import { groupBy, rankBy } from './lists.ts'
import { appKeyOf, type ListedRun, type Load, loadIdOf, loadsOf } from './loads.ts'

/**
 * The run that the window, the commands and MCP take when they are given none: the store that the
 * person last chose for an app, else the app's own store with actions in the newest page.
 */
export function defaultRun(sessions: RunSummary[]): ListedRun | undefined {
  const loads = loadsOf(sessions)
  const newest = loads[0]?.runs[0]
  for (const choice of choicesIn(sessions)) {
    const run = currentRunOf(choice, loads)
    if (!run) continue
    // A store that has ended gives way to any that is connected, and to a later run of another app.
    const isOutdated = newest!.started > Math.max(choice.chosen!, run.started)
    const isSameLoad = !!run.place && run.place.load === newest!.place?.load
    if (run.live || (!newest!.live && (isSameLoad || !isOutdated))) return run
  }
  return newest
}

/** For each app, the run that the person last chose. The latest choice is first. */
export function choicesIn(sessions: RunSummary[]): RunSummary[] {
  const chosen = sessions.filter(({ chosen }) => chosen !== undefined)
  const latestFirst = rankBy(chosen, ({ chosen }) => [chosen!])
  return groupBy(latestFirst, appKeyOf).map(([latest]) => latest!)
}

/** The run itself while it is connected; after that, the same store's run in the latest load. */
export function currentRunOf(run: RunSummary, loads: Load[]): ListedRun | undefined {
  const namesakes = loads.flatMap(({ runs }) => runs.filter((other) => isNamesake(run, other)))

  const isItself = ({ id }: RunSummary): boolean => id === run.id
  if (run.live || run.imported) return namesakes.find(isItself)

  const [best] = rankBy(namesakes, ({ live }) => [live])
  const candidates = namesakes.filter(
    (it) => loadIdOf(it) === loadIdOf(best!) && it.live === best!.live,
  )
  // A render that was tried again shifts the ordinals, so that this one may now be a twin's.
  const isSameOrdinal = ({ place, role }: ListedRun): boolean =>
    place?.ordinal === run.place?.ordinal && role !== 'twin'
  return candidates.find(isItself) ?? candidates.find(isSameOrdinal) ?? best
}

/** Whether two runs are of one app, and of stores with one name. */
export function isNamesake(a: RunSummary, b: RunSummary): boolean {
  return (
    appKeyOf(a) === appKeyOf(b) &&
    a.imported === b.imported &&
    a.place?.runtime === b.place?.runtime &&
    a.place?.store === b.place?.store
  )
}
