import type { RunSummary } from '../../core/protocol.ts'
import { defaultRun } from '../../core/runs/default-run.ts'
import { rankBy } from '../../core/runs/lists.ts'
import { appsOf, type Load, loadsOf } from '../../core/runs/loads.ts'
import { appName, collapseRuns, runtimeName, storeLabel } from '../../core/runs/names.ts'
import { printable } from '../../core/text/escape.ts'
import { plural } from '../../core/text/units.ts'
import { definedFields } from '../../core/values/fields.ts'
import type { Answer, Cell } from './types.ts'

/**
 * `listsAll` lists the stores of libraries, twins and earlier renders too. JSON always has them.
 */
export function sessionsAnswer(runs: RunSummary[], listsAll = false): Answer {
  const defaultId = defaultRun(runs)?.id
  return {
    json: sessionsJson(runs, defaultId),
    rows: () => currentFirst(appsOf(runs)).flatMap((load) => loadRows(load, defaultId, listsAll)),
  }
}

/** The connected loads and the latest of each app, and then the earlier ones. */
function currentFirst(apps: Load[][]): Load[] {
  const latest = new Set(apps.map(([first]) => first))
  return rankBy(apps.flat(), (load) => [load.live || latest.has(load)])
}

function sessionsJson(runs: RunSummary[], defaultId: string | undefined): object[] {
  const loads = loadsOf(runs)
  const byId = new Map(loads.flatMap((load) => load.runs.map((run) => [run.id, run] as const)))
  const isOneProgram =
    loads.length === 1 &&
    loads[0]!.runs.every(({ role }) => role === 'own') &&
    loads[0]!.runtime !== 'page'
  return runs.map(({ id, app, actions, live, stopped, place, location }) => {
    const fields = { id, app, actions, live, ...(stopped && { stopped }) }
    if (!place || isOneProgram) return fields
    const { runtime, load } = place
    return definedFields({
      ...fields,
      runtime,
      location,
      load,
      role: byId.get(id)!.role,
      default: id === defaultId,
    })
  })
}

function loadRows(load: Load, defaultId: string | undefined, listsAll: boolean): Cell[][] {
  const { shown, collapsed } = collapseRuns(load)
  const hidden = collapsed.flatMap((group) => group.runs)
  const listed = [...shown, ...hidden.filter(({ id }) => listsAll || id === defaultId)]
  const where = load.runtime && `${runtimeName(load.runtime)} ${printable(appName(load))}`
  const rows = listed.map((run, index): Cell[] => [
    [run.id, 'gray'],
    [printable(storeLabel(run, load)), 'cyan'],
    plural(run.actions, 'action'),
    run.live ? ['live', 'green'] : new Date(run.started).toLocaleString(),
    [printable(run.label ?? ''), run.role !== 'own' && run.role, run.id === defaultId && 'default']
      .filter(Boolean)
      .join(', '),
    (index === 0 && where) || '',
    ...(run.stopped ? [[`stopped: ${printable(run.stopped)}`, 'red'] satisfies Cell] : []),
  ])
  if (listsAll) return rows
  return [...rows, ...collapsed.map(({ title }): Cell[] => ['', [`+ ${title}`, 'gray']])]
}
