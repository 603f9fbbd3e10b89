import type { Action, Entry, Warning } from '../../core/history/entry.ts'
import { type Command, DEFAULT_URL } from '../../core/protocol.ts'
import {
  type HeaderFields,
  type Operation,
  type Rebuilt,
  recordingText,
  type Status,
} from '../../core/recording/records.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { repeatLastWork } from '../connection/app-end.ts'
import type { Channel, ChannelOwner } from '../connection/channel.ts'
import type { Task } from '../task.ts'
import type { Body } from '../connection/outbox.ts'
import { type AppEntry, AppHistory, type Past } from '../history/app-history.ts'
import { Audit } from '../history/audit.ts'
import type { Audited } from '../history/audited.ts'
import { guarded, hint, timestamp } from '../host.ts'
import type { RetraceOptions } from '../options.ts'
import { untracked } from '../untracked.ts'
import { assertStackRoom, type Gap, writeGap } from './gap.ts'
import { headerOfNewStore } from './header.ts'
import { takeMutation, takePastMutation } from './mutation.ts'
import { type NotedAction, noteAction } from './note-action.ts'
import { PastStates } from './past-states.ts'
import { Pause } from './pause.ts'
import { ShownState } from './shown-state.ts'
import { type Branch, BYTES_PER_CHARACTER, writeEntry } from './write-entry.ts'
import { type FoldedBase, type RecordingHead, Transcript } from './transcript.ts'

export interface StartNotes {
  rebuilt?: Rebuilt | undefined
  /** The state is the reducer's own initial one. */
  startsFresh?: boolean | undefined
  /** For a history that is to have entries from the past: the time of the first. */
  time?: number | undefined
}

/** One run of one store. It keeps the app's history and the transcript in step. */
export class Recorder implements ChannelOwner {
  readonly history: AppHistory
  readonly transcript: Transcript
  readonly audit: Audit
  readonly past = new PastStates(this)
  readonly shown = new ShownState(this)
  readonly runCommand: (command: Command) => Task
  /** The state that the next action is reduced on. */
  newest: unknown
  /** What a revert goes back to. */
  committed!: Past & StartNotes
  nextId = 1
  /** Whether an action may change the state in place, and get no warning for it. */
  allowsMutation = false
  /** How many of an action's objects are copied before its reducer runs: all, once one has mutated any. */
  copiedObjects = 1000
  /** For a mutation that is found between two actions. */
  onMutationInPast: (() => void) | undefined
  readonly maxAge: number
  private readonly pauseType: string
  private head!: RecordingHead
  private noted: NotedAction | undefined
  /** What the present pause has left out. */
  private pause: Pause | undefined
  private gap: Gap | undefined

  /** Call `restart` before anything else. */
  constructor(
    options: RetraceOptions,
    can: readonly Operation[],
    runCommand: Recorder['runCommand'],
  ) {
    const { url = DEFAULT_URL.replace('http', 'ws') } = options
    this.runCommand = runCommand
    const budget = (options.maxMegabytes ?? 128) * 2 ** 20
    const history = (this.history = new AppHistory(budget))
    this.maxAge = Math.max(2, options.maxAge || Infinity)
    this.pauseType = options.pauseActionType || '@@PAUSED'
    const connection = { owner: this, url, budget: budget / 2 }
    this.transcript = new Transcript(headerOfNewStore(options, can), options, history, connection)
    this.audit = new Audit(history.versions, {
      subject: () => (this.tryToSettleGap() && !this.status.paused ? this.head : undefined),
      amend: (mutated, auditedId) => this.amend(mutated, auditedId),
      auditAll: () => this.auditAll(),
    })
  }

  get header(): HeaderFields {
    return this.transcript.header
  }

  get status(): Status {
    return this.transcript.status
  }

  get channel(): Channel | undefined {
    return this.transcript.channel
  }

  /** Whether actions have happened that no entry stands for yet. */
  get hasUnrecorded(): boolean {
    return this.pause !== undefined
  }

  setStatus(changes: Partial<Status>): void {
    this.transcript.setStatus(changes)
  }

  /** Starts the history again from a state, which the app is taken to have. Ids go on counting. */
  restart(state: unknown, { rebuilt, startsFresh, time = timestamp() }: StartNotes = {}): void {
    untracked(() => {
      const head = (this.head = this.transcript.headAt(state, 0))
      this.commit({ value: state, version: head.version, rebuilt, startsFresh })
      this.history.startAt({ value: state, version: head.version, rebuilt })
      this.transcript.restart(head, Math.min(time, timestamp()))
    })
    this.audit.departures.forget()
    this.pause = this.gap = undefined
    this.newest = state
    this.shown.set({ value: state, rebuilt }, null)
    this.setStatus({ startsFresh: startsFresh || undefined, removed: this.nextId - 1 || undefined })
  }

  /** Notes the action as it is, since the reducer may mutate it. It never throws. */
  beforeReducer(action: Action): void {
    this.noted = undefined
    if (this.tryToSettleGap())
      this.noted = guarded(() => untracked(() => noteAction(this, this.head, action)))
  }

  /** Takes the result of an action. Once it has the state it never throws, even if the stack is full. */
  record(entry: Entry, state: unknown): void {
    const noted = this.noted?.action === entry.action ? this.noted : undefined
    const isRecording = this.tryToSettleGap()
    const before = this.newest
    const { lastId } = this.history
    const { cursor, paused } = this.status
    this.noted = undefined
    this.newest = state
    if (cursor === null) this.shown.value = state
    try {
      if (!isRecording) this.gap!.missing++
      else if (paused) untracked(() => (this.pause ??= new Pause(this)).add(noted, before))
      else untracked(() => this.append(entry, state, noted))
      this.shown.afterAction()
      repeatLastWork()
    } catch (error) {
      // No function is called here, as there may be no room for one.
      this.gap ??= { afterId: lastId, id: entry.id, missing: 1, error }
      if (this.nextId <= this.gap.id) this.nextId = this.gap.id + 1
    }
  }

  /** Adds an entry that no reducer made. */
  addEntry(notes: Pick<AppEntry, 'role' | 'action' | 'paused' | 'rebuilt'>, state: unknown): void {
    const entry = { id: this.nextId, time: timestamp(), ...notes }
    const noted = { ...noteAction(this, this.head, entry.action), mustAudit: true }
    this.append(entry, (this.newest = state), noted)
  }

  /** Adds the one entry that stands for all that a pause has left out so far. */
  settlePause(): void {
    this.settleGap()
    const { pause } = this
    if (!pause) return
    this.pause = undefined
    const action = { type: this.pauseType, actions: pause.count }
    this.addEntry({ role: 'pause', action, paused: pause.actions }, this.newest)
  }

  /** Makes a branch all that follows a position, and its last state the newest. */
  rewrite(position: number, { head, history, texts }: Branch): void {
    const { nextId, status } = this
    const shortenedBy = this.history.entries.length - position - history.entries.length
    const firstReplaced = this.history.entries[position]?.id
    this.transcript.rewrite(position, this.history.idAt(position), texts, firstReplaced)
    this.history.graft(position, history)
    for (const { id } of history.entries) this.nextId = Math.max(this.nextId, id + 1)
    const newIds = this.nextId - nextId
    this.setStatus({
      removed: Math.max(0, (status.removed ?? 0) + shortenedBy + newIds) || undefined,
      ...(newIds > 0 && { lastId: this.nextId - 1 }),
    })
    this.head = head
    this.newest = head.state
    this.audit.departures.forget()
    this.amend(this.audit.mutatedIn(head), head.id)
  }

  /**
   * Drops one or more entries that changed nothing. `heirs` has for each the id of the entry that stays with its
   * state, to which a "continue from here" then goes back.
   */
  remove(heirs: Map<number, number>): void {
    const { history, head } = this
    const { entries } = history
    const position = entries.findIndex(({ id }) => heirs.has(id))
    const revised = (text: string, index: number): string | undefined => {
      const entry = entries[index]!
      if (heirs.has(entry.id)) return undefined
      const from = entry.role === 'continue' ? heirs.get(entry.action.from as number) : undefined
      if (from === undefined) return text
      const old = JSON.stringify(entry.action)
      entry.action = { ...entry.action, from }
      return text.replace(old, JSON.stringify(entry.action))
    }
    this.transcript.revise(position, history.idAt(position), revised, entries[position]!.id)
    history.remove(new Set(entries.filter(({ id }) => heirs.has(id))))
    this.setStatus({ removed: (this.status.removed ?? 0) + heirs.size })
    head.id = history.lastId
    head.intactId = heirs.get(head.intactId) ?? head.intactId
    head.isDetached = true
  }

  /** Call before the past is read: it has to be known what the app has mutated. */
  catchUp(): void {
    this.settleGap()
    untracked(() => {
      const { head } = this
      if (this.pause) return
      const { mutated, isComplete } = this.audit.findBeforeTravel(head)
      this.amend(isComplete || mutated.length === 0 ? mutated : this.audit.mutatedIn(head), head.id)
    })
  }

  /** As `catchUp`, but it audits all of a large state even if no action has come since the last time. */
  auditAll(): void {
    this.settleGap()
    // A store that uses `connect()` may have sent no state yet.
    if (this.pause || !this.head) return
    untracked(() => {
      this.amend(this.audit.mutatedIn(this.head), this.head.id)
      for (const old of this.audit.takeMutatedPast()) this.warnOfPast(old)
    })
  }

  /** For the end of a run, after which no audit would come. */
  auditLastActions(): void {
    const { head, audit, gap } = this
    const isDue = !!head && (head.intactId !== head.id || audit.departures.waiting.length > 0)
    if (isDue || gap) guarded(() => this.auditAll())
  }

  /** Throws unless the app still has that entry. */
  positionOf(id: number): number {
    const { history } = this
    const position = history.positionOf(id)
    if (position >= 0) return position
    throw new Error(
      history.mayHaveFolded(id)
        ? `The app no longer has entry ${id}: its history starts after ${history.baseId}.`
        : `There is no entry ${id}.`,
    )
  }

  recordsForResync(withBase: boolean, replacedIds: number[] = []): Body[] {
    const foldedBase = (): FoldedBase => this.foldedBase(replacedIds)
    return this.transcript.records(withBase, foldedBase, this.history.baseId > 0)
  }

  export(): string {
    guarded(() => this.auditAll())
    return recordingText(this.header, this.recordsForResync(true).map(String))
  }

  async flush(): Promise<void> {
    guarded(() => this.auditAll())
    await this.channel?.flush()
  }

  close(): void {
    this.auditLastActions()
    this.audit.stop()
    this.channel?.close()
  }

  /** False for as long as a gap cannot get its entry. */
  private tryToSettleGap(): boolean {
    try {
      this.settleGap()
    } catch {
      // The error that opened the gap is told with its entry.
    }
    return !this.gap
  }

  private settleGap(): void {
    const { gap, pause } = this
    if (!gap) return
    assertStackRoom()
    gap.missing += pause?.count ?? 0
    this.pause = undefined
    untracked(() => writeGap(this, gap))
    this.gap = undefined
    hint(`the history has a gap, as recording failed: ${messageOf(gap.error)}`)
  }

  private append(entry: Entry, state: unknown, noted: NotedAction | undefined): void {
    const { head, history } = this
    noted ??= noteAction(this, head, entry.action)
    this.nextId = Math.max(this.nextId, entry.id + 1)
    this.transcript.append(writeEntry(this, { head, history }, entry, state, noted))
    this.trim()
  }

  /** Corrects the latest entry. `mutated` has all that the app had changed in place by `auditedId`. */
  private amend(mutated: object[], auditedId: number): void {
    const { head, history } = this
    const since = head.intactId
    const mutation = this.pause ? undefined : takeMutation(this, head, mutated)
    if (!mutation) return
    if (since !== head.id) history.markUncertain(since, history.entries.length)
    const warnings = mutation.paths.map((path): Warning => ({ kind: 'mutation', path, since }))
    const { count } = history.versions
    const written = this.transcript.amend(head, warnings)
    if (this.transcript.privacy.copiesState) history.versions.notes.unpackTreesAfter(count)
    history.observer.observeChange(written.exact, (value) => written.isReference(value))
    head.version = history.versions.version
    head.intactId = auditedId
    history.amendLatest(head.version, written.text.length * BYTES_PER_CHARACTER, warnings)
    this.trim()
    if (this.status.cursor !== null) this.onMutationInPast?.()
  }

  /** Puts the warnings for an earlier state that has been mutated on the latest entry. */
  private warnOfPast(old: Audited): void {
    const { history } = this
    const { id: past, intactId: since } = old
    const paths = takePastMutation(this, old)
    if (paths.length === 0 || this.allowsMutation) return
    history.markUncertain(since, history.positionOf(past) + 1)
    this.transcript.warn(paths.map((path) => ({ kind: 'mutation', path, since, past })))
    if (this.status.cursor !== null) this.onMutationInPast?.()
  }

  /** Folds the oldest entries into the base, to keep to `maxAge` and to the budget. */
  private trim(): void {
    const { history } = this
    history.thin()
    const tooOld = history.entries.length + 1 - this.maxAge
    const count = Math.max(tooOld, history.countOverBudget())
    if (count <= 0) return
    history.foldUpTo(count, this.committed.value, (value) => this.head.writer.keepPlace(value))
    this.transcript.fold(count)
    const { departures } = this.audit
    departures.forget(departures.waiting.filter(({ id }) => history.positionOf(id) < 0))
    if (tooOld > 0) this.commit(history.pastAt(0))
  }

  private commit(past: Past & StartNotes): void {
    this.committed = past
    // A reset goes back to version 0.
    this.history.versions.needed.kept = [0, past.version]
  }

  private foldedBase(replacedIds: number[]): FoldedBase {
    const { baseId, entries } = this.history
    const { value, version } = this.history.pastAt(0)
    return {
      id: baseId,
      time: entries[0]?.time ?? timestamp(),
      state: this.past.viewAt(version, { purpose: 'record' }).of(value),
      ids: [...new Set(replacedIds.concat(entries.map(({ id }) => id)))],
    }
  }
}
