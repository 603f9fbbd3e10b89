import { withDevServerOptions } from '../dev-server.ts'
import { guarded, weakly } from '../host.ts'
import { isEnabled, type RetraceOptions } from '../options.ts'
import type { Listener } from './listeners.ts'
import { Monitor } from './monitor.ts'
import { explainOptions } from './no-effect.ts'

/** Redux DevTools' connection for stores that are not Redux. */
export interface Connection {
  /** Starts the history, or starts it again. With `isPaused`, nothing is recorded for now. */
  init(state?: unknown, status?: { isPaused?: boolean; isLocked?: boolean }): void
  /** Adds an entry. With no action, `state` is a lifted state that replaces the history. */
  send(action: unknown, state: unknown): void
  /** The listener gets the inspector's commands, and applies them itself. */
  subscribe(listener: Listener): () => void
  unsubscribe(): void
  /** Adds an entry that shows an error. */
  error(text: string): void
  /** Keeps the process alive until the server has stored all so far. Rejects after 10 s. */
  flush(): Promise<void>
  /** Ends the run. */
  close(): void
}

/** By instance id, for the global `send`, `listen` and `disconnect`. */
export const connections = new Map<string, { deref(): Monitor | undefined }>()
let lastId = 0

export function connect(options: RetraceOptions = {}): Connection {
  return connectionOf(createMonitor(options))
}

export function createMonitor(own: RetraceOptions): Monitor | undefined {
  const options = withDevServerOptions(own)
  if (!isEnabled(options)) return undefined
  explainOptions(options)
  for (const [id, known] of connections) if (!known.deref()) connections.delete(id)
  const id = String(options.instanceId ?? ++lastId)
  const name = options.name ?? (id === '1' ? undefined : `Instance ${id}`)
  const monitor = guarded(() => new Monitor(id, { ...options, name }))
  if (monitor) connections.set(id, weakly(monitor))
  return monitor
}

/** NgRx names no instance in the global `send`, but repeats the options that it connected with. */
export function idOfConnectionWith({ features, name }: RetraceOptions = {}): string | undefined {
  const all = [...connections].map(([id, known]) => ({ id, options: known.deref()?.options }))
  const sameFeatures = all.filter(({ options }) => features && options?.features === features)
  const sameName = sameFeatures.filter(({ options }) => options?.name === name)
  return (sameName.pop() ?? sameFeatures.pop())?.id
}

export function connectionOf(monitor: Monitor | undefined): Connection {
  return {
    init: (state, status) => guarded(() => monitor?.init(state, status)),
    send: (action, state) => guarded(() => monitor?.send(action, state)),
    subscribe(listener) {
      monitor?.listeners.add(listener)
      return () => monitor?.listeners.remove(listener)
    },
    unsubscribe: () => monitor?.listeners.remove(),
    error: (text) => guarded(() => monitor?.error(text)),
    flush: async () => monitor?.recorder.flush(),
    close: () => monitor?.recorder.close(),
  }
}
