import { appLocation } from '#socket'
import type { Entry } from '../../core/history/entry.ts'
import { History } from '../../core/history/history.ts'
import type { Patch } from '../../core/patch/patch.ts'
import { type Command, DEFAULT_PORT } from '../../core/protocol.ts'
import {
  entryBody,
  type HeaderFields,
  newSessionId,
  type Operation,
  recordingText,
  rewriteBody,
  type Status,
  statusBody,
} from '../../core/recording/records.ts'
import type { Path } from '../../core/values/path.ts'
import { Audit } from '../audit/audit.ts'
import { copyOf } from '../audit/copy.ts'
import { Shadow } from '../audit/shadow.ts'
import { Channel, type ChannelOwner, type Task } from '../connection/channel.ts'
import type { Body } from '../connection/outbox.ts'
import { describeCreators } from '../creators.ts'
import type { RetraceOptions } from '../options.ts'
import { placeOfNewStore, storeName } from '../place.ts'
import { RecentStates } from './recent-states.ts'
import { type KeptEntry, Scribe, type Tip } from './scribe.ts'
import { Snapshot } from './snapshot.ts'

/** Redux DevTools' `features` cannot switch these off. */
const ALWAYS = /commit|revert|reset|sweep|break/
const FEATURE_OF: Partial<Record<Operation, string>> = {
  continue: 'jump',
  replay: 'skip',
  edit: 'dispatch',
}

/** One session: its history in the app's own objects, and the records that tell the server of it. */
export class Recorder implements ChannelOwner {
  readonly header: HeaderFields
  readonly history = new History<KeptEntry>(undefined)
  readonly status: Status = { cursor: null, paused: false, locked: false, persisted: false }
  readonly scribe: Scribe
  readonly channel: Channel | undefined
  readonly runCommand: (command: Command) => Task
  /** What a revert goes back to. */
  committed: unknown
  nextId = 1
  private readonly audit = new Audit((patch, path) => this.correct(patch, path))
  private readonly budget: number
  private readonly maxAge: number
  private tip!: Tip
  /** The base record, and those that corrected it. */
  private opening: Body[] = []
  private recent = new RecentStates()
  private weight = 0
  private sawMutation = false

  /** Call `restart` before anything else. */
  constructor(
    options: RetraceOptions,
    can: readonly Operation[],
    runCommand: Recorder['runCommand'],
  ) {
    const { features, url = `ws://127.0.0.1:${DEFAULT_PORT}`, latency = 10 } = options
    this.header = {
      session: newSessionId(),
      app: storeName(options.name),
      started: Date.now(),
      can: can.filter((it) => !features || ALWAYS.test(it) || features[FEATURE_OF[it] ?? it]),
      creators: describeCreators(options.actionCreators),
      location: appLocation(),
      place: placeOfNewStore(options.name, can.includes('replay')),
    }
    this.runCommand = runCommand
    this.scribe = new Scribe(options)
    this.budget = (options.maxMegabytes ?? 128) * 2 ** 20
    this.maxAge = Math.max(2, options.maxAge || Infinity)
    if (url)
      this.channel = new Channel(this, this.header, { url, latency, budget: this.budget / 2 })
  }

  /** Starts the history again from a state. Ids go on counting. */
  restart(state: unknown): void {
    const originals = new Map<unknown, object>()
    const tip = (this.tip = this.scribe.tipAt(state, 0, originals))
    this.history.restart((this.committed = state))
    this.recent = new RecentStates()
    this.weight = 0
    this.sawMutation = false

    // The shadow's first state stays as it is while the snapshot is written, whatever the app does.
    const selected = Object.keys(tip.selected).length > 0 ? tip.selected : undefined
    const snapshot = new Snapshot(
      this.scribe.writer.baseInSlices(tip.shadow.state, Date.now(), selected, originals),
    )
    this.opening = [snapshot]
    this.audit.watch(tip)
    this.channel?.push(snapshot)
    this.setStatus({ cursor: null })
  }

  append(entry: Entry, state: unknown): void {
    this.scribe.write(entry, this.tip, state)
    const kept = entry as KeptEntry
    this.nextId = Math.max(this.nextId, entry.id + 1)
    this.history.append(kept, { state, width: kept.width })
    this.recent.add(kept, state)
    this.weight += kept.weight
    this.channel?.push(entryBody(kept.text))
    this.audit.check()
    this.trim()
  }

  /** Replaces all that follows a position with entries that `scribe` wrote up to `tip`. */
  rewrite(position: number, entries: KeptEntry[], tip: Tip): void {
    const { history } = this
    const texts = entries.map(({ text }) => text)
    this.channel?.push(rewriteBody(history.idAt(position), texts))
    history.truncate(position)
    const last = entries[entries.length - 1]
    for (const entry of entries) {
      history.append(entry, entry === last ? { state: tip.state, width: 0 } : undefined)
      this.nextId = Math.max(this.nextId, entry.id + 1)
    }
    this.weight = history.entries.reduce((sum, { weight }) => sum + weight, 0)
    this.audit.watch((this.tip = tip))
    // The patches start from states that the app has changed since the server was sent them.
    if (this.sawMutation) {
      this.addCorrection(this.stateRecord(history.entries.length, tip.sent))
      tip.shadow = new Shadow(copyOf(tip.sent))
    } else this.audit.check()
  }

  /** The app's own state at a position, if it is still at hand. */
  ownState(position: number): unknown {
    const { entries, base } = this.history
    if (position === entries.length) return this.tip.state
    return position === 0 ? base : this.recent.after(entries[position - 1]!)
  }

  stateAt(position: number): unknown {
    return this.ownState(position) ?? this.history.stateAt(position)
  }

  /** Throws unless the app still has that entry. */
  positionOf(id: number): number {
    const position = this.history.positionOf(id)
    if (position >= 0) return position
    throw new Error(
      id < this.history.baseId
        ? `The app no longer has entry ${id}: its history starts after ${this.history.baseId}.`
        : `There is no entry ${id}.`,
    )
  }

  setStatus(changes: Partial<Status>): void {
    const before = statusBody(this.status)
    const body = statusBody(Object.assign(this.status, changes))
    this.audit.isPaused = this.status.paused
    if (body !== before) this.channel?.push(body)
  }

  recordsForResync(withBase: boolean): Body[] {
    const { base, baseId, entries } = this.history
    const bodies = withBase ? [...this.opening] : []
    if (baseId > 0 || !withBase)
      bodies.push(this.stateRecord(0, this.scribe.privacy.state(base, baseId)))
    for (const { text, corrections = [] } of entries) bodies.push(entryBody(text), ...corrections)
    return [...bodies, statusBody(this.status)]
  }

  export(): string {
    return recordingText(this.header, this.recordsForResync(true).map(String))
  }

  close(): void {
    this.audit.stop()
    this.channel?.close()
  }

  private stateRecord(position: number, sent: unknown): string {
    const time = this.history.entries[position]?.time ?? Date.now()
    return this.scribe.writer.gap(this.history.idAt(position), time, sent)
  }

  private correct(patch: Patch, path: Path): void {
    this.sawMutation = true
    this.addCorrection(this.scribe.writer.amend(patch, this.tip.sent, path))
  }

  private addCorrection(body: string): void {
    const { entries } = this.history
    const last = entries[entries.length - 1]
    if (last) {
      ;(last.corrections ??= []).push(body)
      last.weight += body.length
      this.weight += body.length
    } else this.opening.push(body)
    this.channel?.push(body)
  }

  /** Folds the oldest entries into the base. Going well under the budget makes that rare. */
  private trim(): void {
    const { entries } = this.history
    const excess = entries.length + 1 - this.maxAge
    const target = this.weight > this.budget ? this.budget * 0.75 : Infinity
    let count = 0
    while (count < excess || (this.weight > target && count < entries.length - 1))
      this.weight -= entries[count++]!.weight
    if (count > 0) this.history.fold(count)
    if (excess > 0) this.committed = this.history.base
  }
}
