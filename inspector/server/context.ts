import { type CallerRole, type Guard, isApp } from './access/guard.ts'
import type { Limits } from './limits.ts'
import type { RunStore } from './runs/run-store.ts'
import type { LinkNotices } from './sockets/link-notices.ts'
import type { Log } from './terminal.ts'
import type { Traces } from './traces/traces.ts'

/** What the connections and routes of one server share. */
export interface Context {
  store: RunStore
  guard: Guard
  traces: Traces
  linkNotices: LinkNotices
  limits: Limits
  log: Log
  /** The project's directory. */
  root: string
}

/** A browser does not tell a page why it was refused, so the terminal says, and for an app the windows. */
export function reportRefusal(
  { log, linkNotices }: Context,
  reason: string,
  role: CallerRole,
): void {
  log(reason)
  if (isApp(role)) linkNotices.warn(reason)
}
