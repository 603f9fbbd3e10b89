import { currentRunOf } from '../runs/default-run.ts'
import { loadsOf } from '../runs/loads.ts'
import { subscribersOf } from '../runs/roles.ts'
import type { InspectorClient } from './client.ts'

/** A dev server may have to compile the page first. */
const PATIENCE_MS = 60_000
/**
 * How long to wait for a second store, if nothing subscribes to the first: StrictMode may discard
 * it.
 */
const TWIN_MS = 1500

/** Reloads the page of a run, and gives the id of the same store's new run. */
export async function reloadApp(client: InspectorClient, session: string): Promise<string> {
  const old = client.sessions.find(({ id }) => id === session)!
  const known = new Set(client.sessions.map(({ id }) => id))
  await client.command(session, { type: 'reload' })

  return new Promise((resolve, reject) => {
    let twinTimer: ReturnType<typeof setTimeout> | undefined
    const stop = (): void => {
      unsubscribe()
      clearTimeout(timer)
      clearTimeout(twinTimer)
    }
    const look = (mayWait: boolean): void => {
      const fresh = client.sessions.filter(({ id, live }) => live && !known.has(id))
      const run = currentRunOf({ ...old, live: false }, loadsOf(fresh))
      if (!run) return
      if (mayWait && subscribersOf(run) === 0) {
        twinTimer ??= setTimeout(() => look(false), TWIN_MS)
        return
      }
      stop()
      resolve(run.id)
    }
    const timer = setTimeout(() => {
      stop()
      reject(new Error('The page was reloaded, but its store has not connected within a minute.'))
    }, PATIENCE_MS)
    const unsubscribe = client.subscribe(() => look(true))
    look(true)
  })
}
