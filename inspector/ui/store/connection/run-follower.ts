import type { RunSummary } from '../../../../core/protocol.ts'
import { currentRunOf, defaultRun, isNamesake } from '../../../../core/runs/default-run.ts'
import { appKeyOf, type ListedRun, type Load, loadsOf } from '../../../../core/runs/loads.ts'
import { STARTUP_ACTIONS } from '../../../../core/runs/roles.ts'

/** Decides when the window goes to another run by itself. */
export class RunFollower {
  /** The run that was last opened by the follower, and not by the person. */
  private followed: string | null
  /** The run that the person last opened in this window. Its store is followed across reloads. */
  private wanted: string | undefined
  /** The run that is shown, if this window has seen its app connected. */
  private wasLive: string | undefined
  private isFirstList = true
  /** The last arguments of `next`, which is called in every frame while they rarely change. */
  private lastInputs: unknown[] = []

  constructor(followed: string | null) {
    this.followed = followed
  }

  /** The id of the run to open in place of the one that is shown, if any. */
  next(sessions: RunSummary[], shownId: string | null, isInUse: boolean): string | undefined {
    const inputs = [sessions, shownId, isInUse]
    if (inputs.every((input, index) => input === this.lastInputs[index])) return undefined
    this.lastInputs = inputs

    const shown = sessions.find(({ id }) => id === shownId)
    if (shownId !== this.followed) {
      this.wanted = shownId ?? undefined
      this.followed = null
    }
    // The person may choose the very run that the window had opened for them.
    if (shown?.chosen !== undefined) this.wanted = shown.id
    if (shown?.live) this.wasLive = shown.id

    let next: RunSummary | undefined
    if (shownId === null) next = this.firstRun(sessions)
    else if (shown && !isInUse) next = this.betterRun(shown, sessions)
    this.isFirstList = false
    if (!next || next.id === shownId) return undefined
    this.followed = next.id
    return next.id
  }

  /** A window that opens with no app shows an earlier run. One that was left empty waits for an app. */
  private firstRun(sessions: RunSummary[]): RunSummary | undefined {
    return defaultRun(this.isFirstList ? sessions : sessions.filter(({ live }) => live))
  }

  private betterRun(shown: RunSummary, sessions: RunSummary[]): RunSummary | undefined {
    const isFollowed = shown.id === this.followed
    const hasEnded = !shown.live && shown.id === this.wasLive
    if (!isFollowed && !hasEnded) return undefined

    const loads = loadsOf(sessions)
    const wanted = sessions.find(({ id }) => id === this.wanted)
    const wantedNow = wanted && currentRunOf(wanted, loads)
    if (wantedNow?.live) {
      const isOtherLoad = shown.place?.load !== wantedNow.place?.load
      return shown.live && isOtherLoad && isNamesake(shown, wantedNow) ? undefined : wantedNow
    }

    const load = loads.find(({ runs }) => runs.some(({ id }) => id === shown.id))!
    // A server's render or an ended run was opened only as no page was connected. One may be now.
    const isTemporary = load.rendersPages || (!shown.live && !hasEnded)
    const fallback = isTemporary && isFollowed ? defaultRun(sessions) : undefined
    if (fallback) return fallback.live ? fallback : undefined
    if (!shown.live) return successorOf(shown, sessions)

    const best = defaultRun(sessions.filter((run) => isSameApp(run, shown)))!
    return best.live && isWrongRun(shown, load, best, sessions) ? best : undefined
  }
}

/** The connected run that took the place of one that ended. */
export function successorOf(run: RunSummary, sessions: RunSummary[]): RunSummary | undefined {
  if (run.live || run.imported) return undefined
  const next = defaultRun(sessions.filter((other) => isSameApp(run, other)))
  // A closing page ends its stores one by one. Those that are still connected do not replace it.
  const isLater = next && (next.started > run.started || next.place?.load !== run.place?.load)
  const isSibling = next?.place && next.place.load === run.place?.load && !isNamesake(run, next)
  return next?.live && isLater && !isSibling ? next : undefined
}

/** An app keeps its name when its dev server takes another port. */
function isSameApp(a: RunSummary, b: RunSummary): boolean {
  const isSameKind = a.place?.runtime === b.place?.runtime
  return appKeyOf(a) === appKeyOf(b) || (a.app === b.app && isSameKind)
}

/** Whether a connected run that the window opened turns out to be the wrong one of its app. */
function isWrongRun(
  { id }: RunSummary,
  load: Load,
  best: ListedRun,
  sessions: RunSummary[],
): boolean {
  const shown = load.runs.find((run) => run.id === id)!
  const isSameLoad = load.runs.some((run) => run.id === best.id)
  const isChosenStore = (run: RunSummary): boolean =>
    sessions.some((other) => other.chosen !== undefined && isNamesake(other, run))

  // A choice in another window does not move this one. Later runs of the chosen store do.
  if (best.chosen !== undefined) return false
  if (isChosenStore(best) && isSameLoad && !isNamesake(shown, best)) return true
  // A library's store, an unused one or a worker's gives way to the page's own.
  if (shown.role !== 'own') return isSameLoad || best.role === 'own'
  if (shown.actions === 0) return best.actions > 0 || load.runtime === 'page'
  if (load.runtime === 'worker') return best.place?.runtime === 'page'
  if (!isSameLoad || load.runtime === 'process' || load.runtime === 'server') return false
  // Within one page: a store whose maker is not known may be a library's, and one that has barely
  // been used may be the twin that StrictMode discards.
  if (!isNamesake(shown, best)) return shown.place?.maker === undefined
  return shown.actions <= STARTUP_ACTIONS || (!shown.subscribers && !!best.subscribers)
}
