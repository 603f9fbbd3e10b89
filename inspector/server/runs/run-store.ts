import type { RunSummary } from '../../../core/protocol.ts'
import { type Header, headerLine } from '../../../core/recording/records.ts'
import { choicesIn } from '../../../core/runs/default-run.ts'
import { type Claim, mayResume } from '../access/ownership.ts'
import { type Limits, megabytes } from '../limits.ts'
import type { Directory, RunMeta, RunOnDisk } from '../storage/directory.ts'
import { describeDiskError } from '../storage/disk-error.ts'
import { Journal, JournalLost } from '../storage/journal.ts'
import type { Log } from '../terminal.ts'
import { ListChanges } from './list-changes.ts'
import { expired, inDeletionOrder, type RetentionPolicy } from './retention.ts'
import { type App, type Batch, listOf, Run } from './run.ts'

interface StoreOptions {
  /** None under `--no-save`. */
  directory: Directory | undefined
  retention: RetentionPolicy
  limits: Limits
  log: Log
}

/** All the runs that a server knows: live ones, and those in its directory. */
export class RunStore {
  readonly changes = new ListChanges()
  readonly directory: Directory | undefined
  /** Why the directory takes no recordings. */
  notice: string | undefined
  private readonly runs = new Map<string, Run>()
  /** The runs that have lines in memory. */
  private readonly unsaved = new Set<Run>()
  private readonly options: StoreOptions
  private readonly timer: NodeJS.Timeout

  constructor(options: StoreOptions) {
    this.options = options
    this.directory = options.directory
    this.upkeep()
    this.timer = setInterval(() => this.upkeep(), options.limits.upkeepMs).unref()
  }

  /** Newest first. */
  list(): RunSummary[] {
    return listOf([...this.runs.values()])
  }

  get(id: string): Run {
    const run = this.runs.get(id) ?? this.load(id)
    if (!run) throw new Error(`There is no run ${id}. It may have been deleted.`)
    return run
  }

  /** The run, ready for its journal to be read. */
  open(id: string): Run {
    this.load(id)
    const run = this.get(id)
    try {
      if (run.isAtRest) run.journal.reread()
    } catch (cause) {
      throw new Error(`The recording cannot be read: ${describeDiskError(cause)}.`, { cause })
    }
    return run
  }

  /** Takes in what other servers, or the user, did to the directory. */
  refresh(): void {
    if (!this.directory) return
    for (const id of new Set([...this.runs.keys(), ...this.directory.ids()])) this.load(id)
  }

  /** Starts a run for an app, or carries on with the one that its header names. */
  attach(header: Header, app: App, home?: string, claim: Claim = {}): Run {
    const known = this.load(header.session)
    const isOwn = ({ imported, app, owner }: RunMeta): boolean =>
      !imported && app === header.app && mayResume(owner, claim)
    if (known && !isOwn(known.meta))
      throw new Error(`the run id ${header.session} belongs to another recording`)
    known?.app?.replaced()
    const run = known ?? this.create(header, { owner: claim.owner, ...placeOf(header) })
    run.sequence = run.journal.recover() ?? run.sequence
    run.app = app
    this.saveMeta(run, { open: true, home, stopped: undefined })
    return run
  }

  /** `stopped` is the reason, if it is the server that ends the run. */
  detach(run: Run, stopped?: string): void {
    run.app = undefined
    this.retry(run)
    if (!run.removed) this.saveMeta(run, { open: false, stopped })
  }

  /**
   * Adds a finished recording. `draft` is a file that has its header and the lines before `batch`.
   */
  add(header: Header, batch: Batch, label: string | undefined, draft?: string): Run {
    const run = this.create(header, { imported: true, started: Date.now(), label })
    try {
      if (draft) run.journal.takeFile(draft)
      this.append(run, batch)
    } catch (error) {
      this.delete(run.id)
      throw error
    }
    this.saveMeta(run, {})
    return run
  }

  append(run: Run, { lines, sequence, lastId, status }: Batch): void {
    const { recordingBytes } = this.options.limits
    if (run.removed) throw new JournalLost('its file is gone')
    if (run.journal.size + lines.length > recordingBytes)
      throw new Error(`the recording has reached the limit of ${megabytes(recordingBytes)}`)
    if (this.unsaved.has(run)) this.makeRoom(lines.length, run)
    this.write(run, () => run.journal.append(lines))
    run.sequence = sequence
    run.meta.actions = Math.max(run.meta.actions, lastId)
    if (status) Object.assign(run.meta, { used: status.used, removed: status.removed })
    run.modified = Date.now()
    run.notify()
    this.changes.soon()
  }

  update(id: string, changes: Partial<Pick<RunMeta, 'label' | 'pinned'>>): void {
    const error = this.saveMeta(this.get(id), changes)
    if (error) throw new Error(`The change cannot be saved: ${error}.`)
  }

  choose(id: string): void {
    // Two choices can fall in one millisecond, and a clock can be set back.
    const latest = choicesIn(this.list())[0]?.chosen ?? 0
    this.saveMeta(this.get(id), { chosen: Math.max(Date.now(), latest + 1) })
  }

  /** The count is saved only when the run ends. */
  setSubscribers(run: Run, count: number): void {
    run.meta.subscribers = count
    this.changes.soon()
  }

  delete(id: string): void {
    const run = this.get(id)
    if (run.app) throw new Error('This run is still being recorded. Close its app first.')
    try {
      this.directory?.remove(id)
    } catch (cause) {
      throw new Error(`The run cannot be deleted: ${describeDiskError(cause)}.`, { cause })
    }
    this.forget(run)
  }

  close(): void {
    clearInterval(this.timer)
    for (const run of this.unsaved) this.retry(run)
    this.changes.stop()
  }

  private create(header: Header, meta: Partial<RunMeta>): Run {
    const { session: id, app, started } = header
    const run = new Run(
      id,
      new Journal(this.directory?.recordingPath(id)),
      { app, started, actions: 0, bytes: 0, pinned: false, imported: false, open: false, ...meta },
      Date.now(),
    )
    this.write(run, () => run.journal.append(Buffer.from(headerLine(header))))
    this.runs.set(id, run)
    return run
  }

  /** The run with that id, read anew from the directory unless it is live or has unsaved lines. */
  private load(id: string): Run | undefined {
    const known = this.runs.get(id)
    if (!this.directory || (known && !known.isAtRest)) return known
    try {
      const onDisk = this.directory.read(id)
      if (onDisk) return this.takeFromDisk(id, onDisk, this.directory.recordingPath(id))
    } catch (error) {
      this.options.log(`Left out ${this.directory.recordingPath(id)}: ${describeDiskError(error)}.`)
    }
    if (known) this.forget(known)
    return undefined
  }

  private takeFromDisk(id: string, { meta, modified }: RunOnDisk, path: string): Run {
    let run = this.runs.get(id)
    if (meta.bytes !== run?.meta.bytes) this.changes.soon()
    if (run) {
      if (meta.bytes !== run.journal.size) run.journal.reread()
      run.meta = meta
      run.modified = modified
      run.notify()
    } else {
      run = new Run(id, new Journal(path, meta.bytes), meta, modified)
      this.runs.set(id, run)
    }
    return run
  }

  private forget(run: Run): void {
    if (run.removed) return
    this.runs.delete(run.id)
    this.unsaved.delete(run)
    run.removed = true
    run.notify()
    this.changes.soon()
  }

  private write(run: Run, work: () => void): void {
    const { journal, meta } = run
    try {
      work()
    } catch (error) {
      if (error instanceof JournalLost) this.forget(run)
      throw error
    }
    if (journal.unsavedBytes) this.unsaved.add(run)
    else this.unsaved.delete(run)
    if (journal.error)
      this.options.log(`Cannot save "${meta.app}": ${journal.error}. Recording goes on in memory.`)
  }

  private retry(run: Run): void {
    try {
      this.write(run, () => run.journal.retry())
    } catch (error) {
      this.options.log(`Lost a run of "${run.meta.app}": ${describeDiskError(error)}.`)
    }
  }

  /** Changes a run's meta data, and says why that could not be saved, if so. */
  private saveMeta(run: Run, changes: Partial<RunMeta>): string | undefined {
    // Another server on this directory may have named, pinned or chosen it.
    const { label, pinned, chosen } = this.directory?.readMeta(run.id) ?? run.meta
    const meta = { ...run.meta, label, pinned, chosen, bytes: run.journal.size, ...changes }
    run.meta = meta
    this.changes.soon()
    try {
      this.directory?.writeMeta(run.id, meta)
      return undefined
    } catch (error) {
      return run.journal.unsavedBytes ? undefined : describeDiskError(error)
    }
  }

  /**
   * Drops ended runs from memory, the least wanted first, until `bytes` more fit; none if they
   * never would.
   */
  private makeRoom(bytes: number, growing: Run): void {
    const { limits, retention } = this.options
    let excess = bytes - limits.unsavedBytes
    for (const { journal } of this.unsaved) excess += journal.unsavedBytes
    if (excess <= 0) return
    const dropped: Run[] = []
    for (const run of inDeletionOrder([...this.runs.values()], retention)) {
      if (run === growing || !this.unsaved.has(run)) continue
      dropped.push(run)
      excess -= run.journal.unsavedBytes
      if (excess <= 0) return dropped.forEach((it) => this.forget(it))
    }
    throw new Error(
      `unsaved recordings have reached the limit of ${megabytes(limits.unsavedBytes)}`,
    )
  }

  private upkeep(): void {
    const { directory, retention, log } = this.options
    const fault = directory?.prepare()
    this.notice = fault && `Recordings cannot be saved in ${directory!.path}: ${fault}.`
    if (this.notice) log(`${this.notice} Choose another place with --dir.`)
    for (const run of this.unsaved) {
      this.retry(run)
      if (!run.removed && !run.journal.unsavedBytes) this.saveMeta(run, {})
    }
    this.refresh()
    const runs = [...this.runs.values()]
    for (const run of runs) if (run.app) directory?.touch(run.id)
    try {
      for (const { id } of expired(runs, retention)) this.delete(id)
    } catch (error) {
      log(describeDiskError(error))
    }
    this.changes.soon()
  }
}

function placeOf({ place, location }: Header): Partial<RunMeta> {
  return place ? { place, location } : {}
}
