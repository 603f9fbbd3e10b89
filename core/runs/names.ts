import type { Runtime } from '../recording/records.ts'
import { plural } from '../text/units.ts'
import type { ListedRun, Load } from './loads.ts'

const RUNTIME_NAMES: Record<Runtime, string> = {
  page: 'page',
  worker: 'worker',
  native: 'native app',
  process: 'Node process',
  server: 'server',
}

export const runtimeName = (runtime: Runtime): string => RUNTIME_NAMES[runtime]

/** The address of an app's pages, the directory of its processes, or else its name. */
export function appName({ location, runtime, runs }: Load): string {
  return (runtime && location?.replace(/^https?:\/\//, '')) || runs[0].app
}

/** The store's name, with its ordinal if another store in use in that load has the same. */
export function storeLabel(run: ListedRun, { runs }: Load): string {
  const hasNamesake = runs.some(
    (other) => other !== run && other.app === run.app && other.role !== 'twin',
  )
  return hasNamesake && run.place ? `${run.app} #${run.place.ordinal}` : run.app
}

/**
 * What a list shows of a load at first, and the rest under a title for each kind. `mostShown` never
 * hides the app's first store, or the run with the id `openId`.
 */
export function collapseRuns(
  { runs, runtime }: Load,
  mostShown = Infinity,
  openId?: string | null,
): { shown: ListedRun[]; collapsed: { role: string; title: string; runs: ListedRun[] }[] } {
  const isWanted = ({ role, pinned, label }: ListedRun, index: number): boolean =>
    index === 0 || role === 'own' || pinned || label !== undefined
  const [firstMade] = runs
    .filter(({ role }) => role === 'own')
    .sort((a, b) => a.started - b.started)
  const shown = new Set(
    runs
      .filter(isWanted)
      .filter((run, index) => index < mostShown || run.id === openId || run === firstMade),
  )
  const nouns = {
    own: 'more store',
    library: 'library store',
    repeat: runtime === 'server' ? 'earlier server render' : 'earlier store',
    twin: 'unused store',
  }
  const collapsed = Object.entries(nouns).flatMap(([role, noun]) => {
    const ofRole = runs.filter((run) => run.role === role && !shown.has(run))
    return ofRole.length > 0 ? [{ role, title: plural(ofRole.length, noun), runs: ofRole }] : []
  })
  return { shown: [...shown], collapsed }
}
