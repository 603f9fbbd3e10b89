import { later } from '../host.ts'

export interface MonitorMessage {
  type: string
  payload?: unknown
  state?: string
  id?: string
  source?: string
}

export type Listener = (message: MonitorMessage) => void

/** The `source` of every message from Redux DevTools' monitor. */
export const MONITOR_SOURCE = '@devtools-extension'

/** The subscribers of one connection. */
export class Listeners {
  /** Grows whenever the app unsubscribes from any connection. */
  static removals = 0
  /** Set for a store that answers `START` with work, which then waits for the first command. */
  startsOnDemand = false
  private readonly id: string
  private readonly all = new Set<Listener>()
  private readonly started = new WeakSet<Listener>()

  constructor(id: string) {
    this.id = id
  }

  get size(): number {
    return this.all.size
  }

  add(listener: Listener): void {
    if (typeof listener !== 'function') return
    this.all.add(listener)
    // Some libraries send nothing until they are told that a monitor is open.
    later(() => this.startsOnDemand || this.start())
  }

  /** Makes it the only listener. */
  replace(listener: Listener): void {
    this.all.clear()
    this.add(listener)
  }

  /** Removes one listener, or all. */
  remove(listener?: Listener): void {
    Listeners.removals++
    if (listener) this.all.delete(listener)
    else this.all.clear()
  }

  /** Tells each listener, once, that a monitor is open. */
  start(): void {
    for (const listener of [...this.all]) {
      if (this.started.has(listener)) continue
      this.started.add(listener)
      listener({ type: 'START', source: MONITOR_SOURCE })
    }
  }

  /** One function for each listener, that gives it the message. */
  calls(type: string, payload: unknown, state?: string): (() => void)[] {
    const { id } = this
    return [...this.all].map(
      (listener) => () => listener({ type, payload, state, id, source: MONITOR_SOURCE }),
    )
  }

  tell(type: string, payload: unknown, state?: string): void {
    for (const call of this.calls(type, payload, state)) call()
  }
}
