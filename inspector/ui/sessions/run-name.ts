import type { SessionSummary } from '../../../core/protocol.ts'

/** Tells one run of an app from its others. */
export function runName({ label, live, started }: SessionSummary): string {
  if (label) return label
  const date = new Date(started)
  const time = date.toLocaleTimeString([], { hour: '2-digit', minute: '2-digit', hour12: false })
  if (live) return `this run, ${time}`
  const isToday = date.toDateString() === new Date().toDateString()
  return isToday
    ? time
    : `${date.toLocaleDateString([], { month: 'short', day: 'numeric' })}, ${time}`
}

/** The runs of each app, connected ones first. */
export function byApp(sessions: SessionSummary[]): [app: string, runs: SessionSummary[]][] {
  const apps = new Map<string, SessionSummary[]>()
  for (const run of sessions.toSorted((a, b) => Number(b.live) - Number(a.live))) {
    if (!apps.has(run.app)) apps.set(run.app, [])
    apps.get(run.app)!.push(run)
  }
  return [...apps]
}
