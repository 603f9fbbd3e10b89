import type { RunSummary } from '../../../../core/protocol.ts'
import { type Load, loadIdOf, loadsOf } from '../../../../core/runs/loads.ts'
import { runtimeName, storeLabel } from '../../../../core/runs/names.ts'

/** Tells one run of a store from its others. */
export function runName({ label, live, started }: RunSummary): string {
  if (label) return label
  return live ? `this run, ${timeOf(started)}` : timeOf(started)
}

/** The `#3` that the menu puts after this store's name; empty if it has no namesake. */
export function ordinalOf(run: RunSummary, sessions: RunSummary[]): string {
  const [load] = loadsOf(sessions.filter((other) => loadIdOf(other) === loadIdOf(run)))
  const listed = load?.runs.find(({ id }) => id === run.id)
  return load && listed ? storeLabel(listed, load).slice(run.app.length).trim() : ''
}

/** Tells one load of an app from its others. It has seconds, as reloads come in quick succession. */
export function loadName({ runtime, started, runs }: Load): string {
  const time = timeOf(started, '2-digit')
  if (runs[0].imported) return `file, ${time}`
  return runtime ? `${runtimeName(runtime)}, ${time}` : time
}

function timeOf(started: number, second?: '2-digit'): string {
  const date = new Date(started)
  const time = date.toLocaleTimeString([], {
    hour: '2-digit',
    minute: '2-digit',
    second,
    hour12: false,
  })
  const isToday = date.toDateString() === new Date().toDateString()
  return isToday
    ? time
    : `${date.toLocaleDateString([], { month: 'short', day: 'numeric' })}, ${time}`
}
