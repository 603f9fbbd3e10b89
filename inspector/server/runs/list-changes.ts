const DELAY_MS = 100

/** Tells viewers that the list of runs changed, at a pace that a busy app cannot raise. */
export class ListChanges {
  readonly listeners = new Set<() => void>()
  private timer: NodeJS.Timeout | undefined

  soon(): void {
    if (this.listeners.size > 0) this.timer ??= setTimeout(() => this.now(), DELAY_MS).unref()
  }

  now(): void {
    this.stop()
    for (const listener of this.listeners) listener()
  }

  stop(): void {
    clearTimeout(this.timer)
    this.timer = undefined
  }
}
