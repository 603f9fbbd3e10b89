import type { RunSummary } from '../protocol.ts'
import type { Runtime } from '../recording/records.ts'
import { groupBy, rankBy } from './lists.ts'
import { rolesIn, type RunRole, SIDE_BY_SIDE_MS, subscribersOf } from './roles.ts'

export interface ListedRun extends RunSummary {
  role: RunRole
}

/** The runs of one page load, worker or process. A run without a place is a load by itself. */
export interface Load {
  id: string
  /** What the loads of one app have in common. */
  appKey: string
  runtime: Runtime | undefined
  location: string | undefined
  started: number
  live: boolean
  /** The one that a person most likely wants is first. */
  runs: [ListedRun, ...ListedRun[]]
  /** It is a server, and its stores only prepare those of a page. */
  rendersPages: boolean
}

/** How long a page may take from its render on the server to its first store. */
const HYDRATION_MS = 60_000

/** From the least wanted to the most. */
const ROLE_ORDER: RunRole[] = ['twin', 'repeat', 'library', 'own']

/** An app is known by its origin or directory. Files and older runs have only their name. */
export function appKeyOf({ place, location, app }: RunSummary): string {
  return place ? `at ${location ?? place.runtime}` : `named ${app}`
}

export function loadIdOf({ place, id }: RunSummary): string {
  return place?.load ?? id
}

/** Groups a server's list, which is newest first. The load that is most likely wanted is first. */
export function loadsOf(sessions: RunSummary[]): Load[] {
  const loads = groupBy(sessions, loadIdOf).map(loadOf)
  const pages = loads.filter(({ runtime }) => runtime === 'page')
  for (const load of loads) load.rendersPages = isRendering(load, pages)

  const isWorkerOfPage = ({ runtime, appKey, live }: Load): boolean =>
    runtime === 'worker' &&
    pages.some((page) => page.appKey === appKey && page.live === live && hasOwnStore(page))
  return rankBy(loads, (load) => [
    !load.rendersPages,
    load.live,
    hasOwnStore(load),
    !isWorkerOfPage(load),
    load.started,
  ])
}

/** The loads of each app. */
export function appsOf(sessions: RunSummary[]): Load[][] {
  return groupBy(loadsOf(sessions), ({ appKey }) => appKey)
}

function hasOwnStore({ runs }: Load): boolean {
  return runs.some(({ role }) => role === 'own')
}

function loadOf(sessions: RunSummary[]): Load {
  const first = sessions.at(-1)!
  const roles = rolesIn(sessions)
  const runs = sessions.map((run) => ({ ...run, role: roles.get(run)! }))
  return {
    id: loadIdOf(first),
    appKey: appKeyOf(first),
    runtime: first.place?.runtime,
    location: first.location,
    started: first.started,
    live: runs.some(({ live }) => live),
    runs: rankRuns(runs) as Load['runs'],
    rendersPages: false,
  }
}

/** `runs` is newest first. */
function rankRuns(runs: ListedRun[]): ListedRun[] {
  const runtime = runs[0]?.place?.runtime
  if (runtime === 'process' || runtime === 'server')
    return rankBy(runs, (run) => [ROLE_ORDER.indexOf(run.role), run.live, run.actions > 0])

  const root = runs.findLast((run) => run.role === 'own' && subscribersOf(run) > 0)
  // If its maker is not known, a named store that is rendered within another is likely a library's.
  const isNested = (run: ListedRun): boolean =>
    !run.place?.maker &&
    !!run.place?.store &&
    subscribersOf(run) > 0 &&
    run.place.store !== root?.place?.store
  // After a hot reload, or a provider that mounted again, the app renders a new store.
  const isReplaced = (run: ListedRun): boolean =>
    subscribersOf(run) === 0 &&
    run.place?.store === root?.place?.store &&
    run.started < (root?.started ?? 0) - SIDE_BY_SIDE_MS
  const firstMade = new Map(runs.map(({ place }, newer) => [place?.store, newer]))
  return rankBy(runs, (run) => [
    ROLE_ORDER.indexOf(run.role),
    run.live,
    !isNested(run) && !isReplaced(run),
    run.actions > 0,
    subscribersOf(run) > 0,
    firstMade.get(run.place?.store)!,
    run.role === 'own' ? run.actions : 0,
    -(run.place?.ordinal ?? 0),
  ])
}

function isRendering({ runtime, runs }: Load, pages: Load[]): boolean {
  const isServer =
    runtime === 'server' || (runtime === 'process' && runs.some(({ role }) => role === 'repeat'))
  if (!isServer) return false
  const follows = (page: Load, run: ListedRun): boolean =>
    page.started >= run.started && page.started - run.started < HYDRATION_MS
  return pages.some((page) => page.live || runs.some((run) => follows(page, run)))
}
