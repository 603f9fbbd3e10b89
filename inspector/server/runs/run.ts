import type { OnProgress } from '../../../core/client/client.ts'
import type { Command, RunSummary } from '../../../core/protocol.ts'
import type { Status } from '../../../core/recording/records.ts'
import type { RunMeta } from '../storage/directory.ts'
import type { Journal } from '../storage/journal.ts'

/** The connected store that a run belongs to. */
export interface App {
  /** Settles after the records that the command caused have been appended. */
  command(command: Command, onProgress: OnProgress): Promise<unknown>
  /** Has the app record the mutations that it has not found yet. It never rejects. */
  audit?(): Promise<unknown>
  /**
   * Called when the app has opened the run again on another socket, which takes this one's place.
   */
  replaced(): void
}

/** Whole lines that continue a recording. */
export interface Batch {
  lines: Buffer
  /** The number of the last record. */
  sequence: number
  /** The highest entry id, or 0. */
  lastId: number
  /** The last status among them. */
  status?: Status
}

/** One run of one store. Only the `RunStore` changes it. */
export class Run {
  readonly id: string
  readonly journal: Journal
  meta: RunMeta
  modified: number
  app: App | undefined
  /** The number of the last record. Known once an app has been attached. */
  sequence = 0
  /** Called when the journal grows, and when the run is removed. */
  readonly watchers = new Set<() => void>()
  removed = false

  constructor(id: string, journal: Journal, meta: RunMeta, modified: number) {
    this.id = id
    this.journal = journal
    this.meta = meta
    this.modified = modified
  }

  /** Whether the directory has all that there is to know of it. */
  get isAtRest(): boolean {
    return !this.app && this.journal.unsavedBytes === 0
  }

  summary(): RunSummary {
    const { app, started, actions, label, pinned, imported, stopped } = this.meta
    const { place, location, subscribers, chosen, used, removed = 0 } = this.meta
    const { size, error, unsavedBytes } = this.journal
    return {
      id: this.id,
      app,
      started,
      actions: Math.max(0, actions - removed),
      used,
      live: this.app !== undefined,
      bytes: size,
      saving: unsavedBytes === 0 ? 'saved' : error ? 'failed' : 'off',
      saveError: unsavedBytes === 0 ? undefined : error,
      stopped,
      label,
      pinned,
      imported,
      place,
      location,
      subscribers,
      chosen,
    }
  }

  notify(): void {
    for (const watcher of [...this.watchers]) watcher()
  }
}

/** Newest first. Of two that started in one millisecond, the one that came later is the newer. */
export function listOf(runs: Run[]): RunSummary[] {
  return runs
    .map((run) => run.summary())
    .reverse()
    .sort((a, b) => b.started - a.started)
}
