import type { Action, Warning } from '../../core/history/entry.ts'
import {
  amendBody,
  entryBody,
  type HeaderFields,
  rewriteBody,
  type Status,
  statusBody,
} from '../../core/recording/records.ts'
import type { Locate } from '../../core/recording/object-locator.ts'
import type { Written } from '../../core/recording/written.ts'
import { TooLargeValues } from '../../core/recording/too-large.ts'
import { RecordWriter } from '../../core/recording/writer.ts'
import { isEqual } from '../../core/values/equal.ts'
import type { Fields } from '../../core/values/fields.ts'
import { messageOf, Opaque } from '../../core/values/opaque.ts'
import { Channel, type ChannelOwner } from '../connection/channel.ts'
import type { Body } from '../connection/outbox.ts'
import type { AppEntry, AppHistory } from '../history/app-history.ts'
import type { Audited } from '../history/audited.ts'
import type { ObjectVersions } from '../history/object-versions.ts'
import type { Observer } from '../history/observer.ts'
import { Likeness } from '../history/likeness.ts'
import type { RetraceOptions } from '../options.ts'
import { ClassNames } from './class-names.ts'
import { Privacy } from './privacy.ts'
import type { IsCurrent } from './serialize.ts'
import { Snapshot } from '../connection/snapshot.ts'

/** The end of a run of entries, from which the next one is written. */
export interface RecordingHead extends Audited {
  /** The state as readers have it: after the sanitizer. */
  sent: unknown
  /** The values of the app's selectors. */
  selected: Fields
  writer: RecordWriter
  /** Whether the history's patches lead to copies of some objects in `state`. */
  isDetached: boolean
}

/** An action as it was when it was dispatched. */
export interface DispatchedAction {
  action: Action
  /** Gives it once more, as a sanitizer may have changed `action` in place. */
  unsanitized(): Action
}

type PresenceTest = (value: object) => boolean

/** The state that the oldest entries were folded into, with the ids of those that a reader is to drop. */
export interface FoldedBase {
  id: number
  time: number
  state: unknown
  ids: number[]
}

/** What has been written of a run, as text: for the server, for a new connection and for export. */
export class Transcript {
  readonly header: HeaderFields
  readonly status: Status = { cursor: null, paused: false, locked: false, persisted: false }
  readonly privacy: Privacy
  readonly classNames = new ClassNames()
  readonly channel: Channel | undefined
  private readonly options: RetraceOptions
  private readonly versions: ObjectVersions
  private readonly observer: Observer
  /** The base record, and those that corrected it. */
  private opening: Body[] = []
  /** One for each entry of the app's history, with the records that corrected it. */
  private entries: (string | string[])[] = []
  private readonly tooLarge = new TooLargeValues()
  private hasSanitized = false
  private readonly likeness = new Likeness()

  constructor(
    header: HeaderFields,
    options: RetraceOptions,
    { versions, observer }: Pick<AppHistory, 'versions' | 'observer'>,
    connection: { owner: ChannelOwner; url: string | false; budget: number },
  ) {
    const { owner, url, budget } = connection
    this.options = options
    this.versions = versions
    this.observer = observer
    this.privacy = new Privacy(options)
    const location = header.location && this.privacy.text(header.location)
    this.header = { ...header, app: this.privacy.text(header.app), location }
    if (url)
      this.channel = new Channel(owner, this.header, {
        url,
        latency: options.latency,
        budget,
      })
  }

  /** Observes a state, so that entries can be written from it. */
  headAt(state: unknown, id: number): RecordingHead {
    const { observer } = this
    observer.observeState(state)
    const sent = this.sanitize(state, id)
    if (sent !== state) observer.observeState(sent, () => true)
    const head = this.newHead(state, sent, id)
    this.select(head)
    return head
  }

  /** As `headAt`, for entries that are to follow on from the base record or a later one. */
  branchAt(state: unknown, id: number): RecordingHead {
    this.beginBase()
    return this.headAt(state, id)
  }

  /** As `branchAt`, but the first entry is written with its whole state and all selectors. */
  emptyBranchAt(id: number): RecordingHead {
    this.beginBase()
    return this.newHead(undefined, undefined, id)
  }

  /** Starts the transcript again. A large state is written in slices, as it is now. */
  restart(head: RecordingHead, time: number): void {
    const { sent, version, selected } = head
    const selectors = Object.keys(selected).length > 0 ? selected : undefined
    const asItWas = (value: object): object => this.versions.asItWas(value, version)
    const snapshot = new Snapshot(
      head.writer.baseInSlices({ state: sent, time, selectors, asItWas }),
    )
    this.opening = [snapshot]
    this.entries = []
    this.push(snapshot)
  }

  /** Writes an entry as the options allow, with its action as `dispatched`. Moves `head.sent` on. */
  write(
    head: RecordingHead,
    entry: AppEntry,
    dispatched: DispatchedAction,
    state: unknown,
    isMutated: boolean,
  ): Written {
    const { privacy } = this
    const { action } = entry
    const before = head.sent
    const isInBefore = presenceTest(head)
    if (state !== head.state || isMutated) {
      head.sent = this.sanitize(state, entry.id, isInBefore)
      entry.selectors = this.select(head)
    } else entry.selectors = undefined
    if (privacy.isHidden(entry, state)) entry.hidden = true
    if (entry.stack) entry.stack = privacy.text(entry.stack)
    entry.action = dispatched.action
    entry.action = privacy.action(entry, isInBefore)
    const mayDiffer =
      !entry.hidden && !entry.role && (this.options.actionSanitizer || privacy.copiesState)
    if (mayDiffer && !this.isFaithfulAction(entry.action, dispatched.unsanitized(), isInBefore))
      entry.sanitized = true
    try {
      return head.writer.entry(entry, before, head.sent)
    } finally {
      entry.action = action
    }
  }

  append(text: string): void {
    this.entries.push(text)
    this.push(entryBody(text))
  }

  /** Replaces all that follows a position, which is that of the entry with this id. */
  rewrite(position: number, id: number, texts: string[], firstReplaced: number | undefined): void {
    this.entries = this.entries.slice(0, position).concat(texts)
    this.push(rewriteBody(id, texts))
    if (firstReplaced !== undefined) this.channel?.noteReplaced(firstReplaced)
  }

  /** As `rewrite`, with the texts that `change` makes of the present ones. Undefined drops one. */
  revise(
    position: number,
    id: number,
    change: (text: string, index: number) => string | undefined,
    firstReplaced: number,
  ): void {
    const entries = this.entries.slice(position).flatMap((entry, offset) => {
      const [old, ...corrections] = [entry].flat()
      const text = change(old!, position + offset)
      return text === undefined ? [] : [corrections.length > 0 ? [text, ...corrections] : text]
    })
    // A rewrite has no place for corrections, so from the first one on the entries follow it.
    const corrected = entries.findIndex(Array.isArray)
    const later = corrected < 0 ? [] : entries.splice(corrected)
    this.rewrite(position, id, entries as string[], firstReplaced)
    for (const entry of later) {
      this.entries.push(entry)
      for (const body of bodiesOf(entry)) this.push(body)
    }
  }

  /** Corrects the latest state. `head.sent` is the state as it was written. */
  amend(head: RecordingHead, warnings: Warning[]): Written {
    const before = head.sent
    head.sent = this.sanitize(head.state, head.id, presenceTest(head))
    const written = head.writer.amend(before, head.sent, warnings)
    if (written.text) this.addCorrection(written.text)
    else if (warnings.length > 0) this.warn(warnings)
    return written
  }

  /** Adds warnings to the latest entry, and leaves its state as it is. */
  warn(warnings: Warning[]): void {
    this.addCorrection(amendBody(warnings, this.privacy.redact))
  }

  fold(count: number): void {
    this.entries.splice(0, count)
  }

  setStatus(changes: Partial<Status>): void {
    const keys = Object.keys(changes) as (keyof Status)[]
    if (keys.every((key) => changes[key] === this.status[key])) return
    Object.assign(this.status, changes)
    this.channel?.push(statusBody(this.status))
  }

  /** The whole run, or all that a reader needs who has its base record and may have more. */
  records(withOpening: boolean, foldedBase: () => FoldedBase, isFolded: boolean): Body[] {
    const bodies = withOpening ? [...this.opening] : []
    if (isFolded || !withOpening) {
      const { id, time, state, ids } = foldedBase()
      const writer = new RecordWriter({ redact: this.privacy.redact, tooLarge: this.tooLarge })
      bodies.push(writer.gap(id, time, this.sanitize(state, id), withOpening ? undefined : ids))
    }
    return [...bodies, ...this.entryRecords(0), statusBody(this.status)]
  }

  /** The records of the entries after a position, with their corrections. */
  entryRecords(position: number): string[] {
    return this.entries.slice(position).flatMap(bodiesOf)
  }

  /** False if the options, or the limit on a record's size, may have kept something out. */
  get hasAllValues(): boolean {
    return !this.privacy.withholds && this.tooLarge.isEmpty
  }

  sanitize(state: unknown, id: number, isCurrent?: IsCurrent): unknown {
    const sent = this.privacy.state(state, id, isCurrent)
    if (sent !== state) this.hasSanitized ||= !this.isFaithful(sent, state, this.likeness)
    return sent
  }

  private newHead(state: unknown, sent: unknown, id: number): RecordingHead {
    const { versions, observer, privacy } = this
    const head: RecordingHead = {
      state,
      sent,
      id,
      intactId: id,
      version: versions.version,
      selected: {},
      isDetached: true,
      writer: new RecordWriter({
        redact: privacy.redact,
        isEqual: privacy.copiesState ? isEqual : undefined,
        trees: observer.trees,
        onInstance: this.classNames.note,
        tooLarge: this.tooLarge,
        recorded: (value) => versions.contentsAt(value, head.version),
      }),
    }
    return head
  }

  private beginBase(): void {
    const [base] = this.opening
    if (base instanceof Snapshot) base.begin()
  }

  /** An app may change an action and dispatch it again, so only its parts of the state are remembered. */
  private isFaithfulAction(sent: Action, own: Action, isInState: PresenceTest): boolean {
    const shortcut = (part: object, ownPart: object): boolean | undefined =>
      isInState(part) ? this.likeness.compare(part, ownPart) : undefined
    return this.isFaithful(sent, own, new Likeness({ shortcut }))
  }

  /** Whether an import of what was sent would give the app's value back. */
  private isFaithful(sent: unknown, own: unknown, likeness: Likeness): boolean {
    try {
      return likeness.compare(this.privacy.revive(sent), own)
    } catch {
      return false
    }
  }

  private addCorrection(body: string): void {
    const last = this.entries.pop()
    if (last === undefined) this.opening.push(body)
    else this.entries.push([last, body].flat())
    this.push(body)
  }

  private push(body: Body): void {
    this.channel?.push(body)
    if (this.hasSanitized && !this.status.sanitized) this.setStatus({ sanitized: true })
  }

  /** The selectors whose value changed. They see the sanitized state, as their values leave too. */
  private select(head: RecordingHead): Fields | undefined {
    const { selectors } = this.options
    let changed: Fields | undefined
    for (const name in selectors) {
      let value: unknown
      try {
        value = selectors[name]!(head.sent)
      } catch (error) {
        value = new Opaque('unreadable', `threw: ${messageOf(error)}`)
      }
      if (!(name in head.selected) || !Object.is(value, head.selected[name]))
        (changed ??= {})[name] = value
    }
    if (changed) head.selected = { ...head.selected, ...changed }
    return changed
  }
}

/**
 * Makes the test for whether readers have an object in the head's present state. The audit watches
 * only what is there: all else may have been mutated since it was last written.
 */
export function presenceTest({ writer, sent }: RecordingHead): PresenceTest {
  let locate: Locate | undefined
  return (value) => !!(locate ??= writer.locator(sent))(value)
}

function bodiesOf(entry: string | string[]): string[] {
  const [text, ...corrections] = [entry].flat()
  return [entryBody(text!), ...corrections]
}
