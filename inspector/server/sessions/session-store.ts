import type { SessionSummary } from '../../../core/protocol.ts'
import { type Header, headerLine } from '../../../core/recording/records.ts'
import { choicesIn } from '../../../core/runs/default-run.ts'
import { type Claim, mayResume } from '../access/ownership.ts'
import { type Limits, megabytes } from '../limits.ts'
import type { Directory, RunMeta } from '../storage/directory.ts'
import { describeDiskError } from '../storage/disk-error.ts'
import { Journal, JournalLost } from '../storage/journal.ts'
import type { Log } from '../terminal.ts'
import { ListChanges } from './list-changes.ts'
import { expendable, expired, type Retention } from './retention.ts'
import { type App, type Batch, listOf, Session } from './session.ts'

interface StoreOptions {
  /** None under `--no-save`. */
  directory: Directory | undefined
  retention: Retention
  limits: Limits
  log: Log
}

/** All the runs that a server knows: live ones, and those in its directory. */
export class SessionStore {
  readonly changes = new ListChanges()
  readonly directory: Directory | undefined
  /** Why the directory takes no recordings. */
  notice: string | undefined
  private readonly sessions = new Map<string, Session>()
  /** Those with lines in memory. */
  private readonly unsaved = new Set<Session>()
  private readonly options: StoreOptions
  private readonly timer: NodeJS.Timeout

  constructor(options: StoreOptions) {
    this.options = options
    this.directory = options.directory
    this.upkeep()
    this.timer = setInterval(() => this.upkeep(), options.limits.upkeepMs).unref()
  }

  /** Newest first. */
  list(): SessionSummary[] {
    return listOf([...this.sessions.values()])
  }

  get(id: string): Session {
    const session = this.sessions.get(id) ?? this.load(id)
    if (!session) throw new Error(`There is no session ${id}. It may have been deleted.`)
    return session
  }

  /** The session, ready for its journal to be read. */
  open(id: string): Session {
    this.load(id)
    const session = this.get(id)
    try {
      if (session.isAtRest) session.journal.reread()
    } catch (cause) {
      throw new Error(`The recording cannot be read: ${describeDiskError(cause)}.`, { cause })
    }
    return session
  }

  /** Takes in what other servers, or the user, did to the directory. */
  refresh(): void {
    if (!this.directory) return
    for (const id of new Set([...this.sessions.keys(), ...this.directory.ids()])) this.load(id)
  }

  /** Starts a session for an app, or carries on with the one that its header names. */
  attach(header: Header, app: App, home?: string, claim: Claim = {}): Session {
    const known = this.load(header.session)
    const isOwn = ({ imported, app, owner }: RunMeta): boolean =>
      !imported && app === header.app && mayResume(owner, claim)
    if (known && !isOwn(known.meta))
      throw new Error(`the session id ${header.session} belongs to another recording`)
    known?.app?.replaced()
    const session = known ?? this.create(header, { owner: claim.owner, ...placeOf(header) })
    session.sequence = session.journal.recover() ?? session.sequence
    session.app = app
    this.note(session, { open: true, home })
    return session
  }

  detach(session: Session): void {
    session.app = undefined
    this.retry(session)
    if (!session.removed) this.note(session, { open: false })
  }

  /** Adds a finished recording. `draft` is a file that has its header and the lines before `batch`. */
  add(header: Header, batch: Batch, label: string | undefined, draft?: string): Session {
    const session = this.create(header, { imported: true, started: Date.now(), label })
    try {
      if (draft) session.journal.takeFile(draft)
      this.append(session, batch)
    } catch (error) {
      this.delete(session.id)
      throw error
    }
    this.note(session, {})
    return session
  }

  append(session: Session, { lines, sequence, lastId }: Batch): void {
    const { recordingBytes } = this.options.limits
    if (session.removed) throw new JournalLost('its file is gone')
    if (session.journal.size + lines.length > recordingBytes)
      throw new Error(`the recording has reached the limit of ${megabytes(recordingBytes)}`)
    if (this.unsaved.has(session)) this.makeRoom(lines.length, session)
    this.write(session, () => session.journal.append(lines))
    session.sequence = sequence
    session.meta.actions = Math.max(session.meta.actions, lastId)
    session.modified = Date.now()
    session.notify()
    this.changes.soon()
  }

  update(id: string, changes: Partial<Pick<RunMeta, 'label' | 'pinned'>>): void {
    const error = this.note(this.get(id), changes)
    if (error) throw new Error(`The change cannot be saved: ${error}.`)
  }

  choose(id: string): void {
    // Two choices can fall in one millisecond, and a clock can be set back.
    const latest = choicesIn(this.list())[0]?.chosen ?? 0
    this.note(this.get(id), { chosen: Math.max(Date.now(), latest + 1) })
  }

  /** It reaches the disk when the run ends. */
  setSubscribers(session: Session, count: number): void {
    session.meta.subscribers = count
    this.changes.soon()
  }

  delete(id: string): void {
    const session = this.get(id)
    if (session.app) throw new Error('This run is still being recorded. Close its app first.')
    try {
      this.directory?.remove(id)
    } catch (cause) {
      throw new Error(`The run cannot be deleted: ${describeDiskError(cause)}.`, { cause })
    }
    this.forget(session)
  }

  close(): void {
    clearInterval(this.timer)
    for (const session of this.unsaved) this.retry(session)
    this.changes.stop()
  }

  private create(header: Header, meta: Partial<RunMeta>): Session {
    const { session: id, app, started } = header
    const session = new Session(
      id,
      new Journal(this.directory?.recordingPath(id)),
      { app, started, actions: 0, bytes: 0, pinned: false, imported: false, open: false, ...meta },
      Date.now(),
    )
    this.write(session, () => session.journal.append(Buffer.from(headerLine(header))))
    this.sessions.set(id, session)
    return session
  }

  /** The session with that id, as the directory has it unless this server knows better. */
  private load(id: string): Session | undefined {
    const known = this.sessions.get(id)
    if (!this.directory || (known && !known.isAtRest)) return known
    try {
      const run = this.directory.read(id)
      if (!run) return known && void this.forget(known)
      if (run.meta.bytes !== known?.meta.bytes) this.changes.soon()
      if (known) {
        if (run.meta.bytes !== known.journal.size) known.journal.reread()
        Object.assign(known, run).notify()
        return known
      }
      const journal = new Journal(this.directory.recordingPath(id), run.meta.bytes)
      this.sessions.set(id, new Session(id, journal, run.meta, run.modified))
      return this.sessions.get(id)
    } catch (error) {
      this.options.log(`Left out ${this.directory.recordingPath(id)}: ${describeDiskError(error)}.`)
      return known && void this.forget(known)
    }
  }

  private forget(session: Session): void {
    if (session.removed) return
    this.sessions.delete(session.id)
    this.unsaved.delete(session)
    session.removed = true
    session.notify()
    this.changes.soon()
  }

  private write(session: Session, work: () => void): void {
    const { journal, meta } = session
    try {
      work()
    } catch (error) {
      if (error instanceof JournalLost) this.forget(session)
      throw error
    }
    if (journal.unsavedBytes) this.unsaved.add(session)
    else this.unsaved.delete(session)
    if (journal.error)
      this.options.log(`Cannot save "${meta.app}": ${journal.error}. Recording goes on in memory.`)
  }

  private retry(session: Session): void {
    try {
      this.write(session, () => session.journal.retry())
    } catch (error) {
      this.options.log(`Lost a run of "${session.meta.app}": ${describeDiskError(error)}.`)
    }
  }

  /** Changes a run's meta data, and says why that could not be saved, if so. */
  private note(session: Session, changes: Partial<RunMeta>): string | undefined {
    // Another server on this directory may have named, pinned or chosen it.
    const { label, pinned, chosen } = this.directory?.readMeta(session.id) ?? session.meta
    const meta = { ...session.meta, label, pinned, chosen, bytes: session.journal.size, ...changes }
    session.meta = meta
    this.changes.soon()
    try {
      this.directory?.writeMeta(session.id, meta)
      return undefined
    } catch (error) {
      return session.journal.unsavedBytes ? undefined : describeDiskError(error)
    }
  }

  /** Drops ended runs from memory, the least wanted first, until `bytes` more fit; none if they never would. */
  private makeRoom(bytes: number, growing: Session): void {
    const { limits, retention } = this.options
    let excess = bytes - limits.unsavedBytes
    for (const { journal } of this.unsaved) excess += journal.unsavedBytes
    if (excess <= 0) return
    const dropped: Session[] = []
    for (const session of expendable([...this.sessions.values()], retention)) {
      if (session === growing || !this.unsaved.has(session)) continue
      dropped.push(session)
      excess -= session.journal.unsavedBytes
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
    for (const session of this.unsaved) {
      this.retry(session)
      if (!session.removed && !session.journal.unsavedBytes) this.note(session, {})
    }
    this.refresh()
    const sessions = [...this.sessions.values()]
    for (const session of sessions) if (session.app) directory?.touch(session.id)
    try {
      for (const { id } of expired(sessions, retention)) this.delete(id)
    } catch (error) {
      log(describeDiskError(error))
    }
    this.changes.soon()
  }
}

function placeOf({ place, location }: Header): Partial<RunMeta> {
  return place ? { place, location } : {}
}
