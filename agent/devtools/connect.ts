import { withDevServerOptions } from '../dev-server.ts'
import { guarded, later, weakly } from '../host.ts'
import { isEnabled, type RetraceOptions } from '../options.ts'
import { type Listener, Monitor } from './monitor.ts'

/** Redux DevTools' connection for stores that are not Redux. */
export interface Connection {
  /** Starts the history, or starts it again. */
  init(state?: unknown): void
  /** Adds an entry. With no action, `state` is a lifted state that replaces the history. */
  send(action: unknown, state: unknown): void
  /** The listener gets the inspector's commands, and applies them itself. */
  subscribe(listener: Listener): () => void
  unsubscribe(): void
  /** Adds an entry that shows an error. */
  error(text: string): void
  /** Keeps the process alive until the server has stored all so far. Rejects after 10 s. */
  flush(): Promise<void>
  /** Ends the session. */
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
  for (const [id, known] of connections) if (!known.deref()) connections.delete(id)
  const id = String(options.instanceId ?? ++lastId)
  const name = options.name ?? (id === '1' ? undefined : `Instance ${id}`)
  const monitor = guarded(() => new Monitor(id, { ...options, name }))
  if (monitor) connections.set(id, weakly(monitor))
  return monitor
}

export function connectionOf(monitor: Monitor | undefined): Connection {
  return {
    init: (state) => guarded(() => monitor?.init(state)),
    send: (action, state) => guarded(() => monitor?.send(action, state)),
    subscribe(listener) {
      monitor?.listeners.add(listener)
      // NgRx, for one, ignores all commands until it is told that a monitor is open.
      later(() => {
        if (monitor?.listeners.has(listener))
          listener({ type: 'START', source: '@devtools-extension' })
      })
      return () => void monitor?.listeners.delete(listener)
    },
    unsubscribe: () => monitor?.listeners.clear(),
    error: (text) => guarded(() => monitor?.error(text)),
    flush: async () => monitor?.recorder.channel?.flush(),
    close: () => monitor?.recorder.close(),
  }
}
