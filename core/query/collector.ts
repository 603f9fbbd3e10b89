import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'

/** Derives something from a history one entry at a time, so a live run costs only its new entries. */
export interface Collector {
  add(entry: Entry, position: number): void
}

export function collect<T extends Collector>(history: History, collector: T): T {
  history.entries.forEach((entry, index) => collector.add(entry, index + 1))
  return collector
}
