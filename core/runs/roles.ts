import type { RunSummary } from '../protocol.ts'
import { groupBy } from './lists.ts'

/**
 * What a run is to the person who writes the app.
 * - `own`: a store of theirs.
 * - `library`: one that a library made for itself, as each chart of recharts does.
 * - `twin`: a copy that was made and never used, as under StrictMode or by a hot update.
 * - `repeat`: one of the many that a server makes, one for each request, but for the latest.
 */
export type RunRole = 'own' | 'library' | 'twin' | 'repeat'

/** Stores that are made this close together come from one render, as StrictMode's two do. */
export const SIDE_BY_SIDE_MS = 1000
/** A store with no more actions than these may have done nothing but start up. */
export const STARTUP_ACTIONS = 5
/** From this many stores of one name on, each is taken to serve one component or one request. */
const MANY = 3

export const subscribersOf = (run: RunSummary): number => run.subscribers ?? 0

/** The role of each run of one load. */
export function rolesIn(runs: RunSummary[]): Map<RunSummary, RunRole> {
  const roles = new Map<RunSummary, RunRole>()
  const names = groupBy(runs, ({ place }) => place?.store)
  for (const namesakes of names) {
    const twins = twinsAmong(namesakes)
    const used = namesakes.filter((run) => !twins.has(run))
    for (const twin of twins) roles.set(twin, 'twin')
    for (const run of used) roles.set(run, roleOf(run, used, names.length > 1))
  }
  return roles
}

/** `namesakes` are the load's stores of that name, newest first. */
function roleOf(run: RunSummary, namesakes: RunSummary[], hasOthers: boolean): RunRole {
  if (!run.place) return 'own'
  const { maker, runtime, store } = run.place
  if (maker === 'library') return 'library'
  const isOneOfMany = namesakes.length >= MANY
  if (runtime === 'server' || runtime === 'process')
    return isOneOfMany && run !== namesakes[0] ? 'repeat' : 'own'
  // In a single bundle the stack tells nothing, but a library names the stores of its components.
  return maker === undefined && store !== '' && isOneOfMany && hasOthers ? 'library' : 'own'
}

function twinsAmong(namesakes: RunSummary[]): Set<RunSummary> {
  const isUnused = (run: RunSummary): boolean =>
    run.actions === 0 && subscribersOf(run) === 0 && !run.used
  const isAnyUsed = !namesakes.every(isUnused)
  const byOrdinal = new Map(namesakes.map((run) => [run.place?.ordinal, run]))
  return new Set(
    namesakes.filter((run) => {
      if (isUnused(run)) return isAnyUsed
      if (isLeftByHotUpdate(run, namesakes)) return true
      const ordinal = run.place?.ordinal ?? 0
      const neighbours = [byOrdinal.get(ordinal - 1), byOrdinal.get(ordinal + 1)]
      return neighbours.some((other) => other && isDiscardedFor(run, other))
    }),
  )
}

/** A save may run the module that makes the store again, and then reload the page after all. */
function isLeftByHotUpdate(run: RunSummary, namesakes: RunSummary[]): boolean {
  const first = namesakes.at(-1)!
  const isBeside = ({ started }: RunSummary): boolean =>
    Math.abs(started - run.started) < SIDE_BY_SIDE_MS
  return (
    run.place?.runtime === 'page' &&
    !run.live &&
    !run.used &&
    run.started > first.started + SIDE_BY_SIDE_MS &&
    run.actions <= (first.used ? first.actions : Math.min(first.actions, STARTUP_ACTIONS)) &&
    namesakes.filter(isBeside).length < MANY
  )
}

/** Both twins get the actions of starting up, such as a rehydration. Only one is rendered. */
function isDiscardedFor(run: RunSummary, kept: RunSummary): boolean {
  return (
    Math.abs(run.started - kept.started) < SIDE_BY_SIDE_MS &&
    subscribersOf(run) < subscribersOf(kept) &&
    run.actions <= kept.actions
  )
}
