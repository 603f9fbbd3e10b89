import type { Action, Entry } from '../../core/history/entry.ts'
import { type Reducer, withValueAt } from '../../core/history/rerun.ts'
import { diff } from '../../core/patch/diff.ts'
import { applyPatch } from '../../core/patch/draft.ts'
import type { Patch } from '../../core/patch/patch.ts'
import type { Path } from '../../core/values/path.ts'
import type { Task } from '../connection/channel.ts'
import { guarded } from '../host.ts'
import type { Recorder } from '../recording/recorder.ts'
import { adopt, type Imported } from './import.ts'
import { recompute } from './recompute.ts'

/** What time travel needs of a store. */
export interface Host {
  reducer: Reducer
  /** Has the store take up `Timeline.shown`, and tell its subscribers. */
  refresh(): void
}

/** Where an app is in its history, and the operations that move it or change the history. */
export class Timeline {
  readonly recorder: Recorder
  /** The state that the next action is reduced on. */
  newest: unknown
  /** The state that the app has: `newest`, unless it is in the past. */
  shown: unknown
  private readonly host: Host
  private readonly pauseType: string
  /** How many actions the present pause has left out. */
  private unrecorded = 0

  constructor(recorder: Recorder, host: Host, state: unknown, pauseType: string | undefined) {
    this.recorder = recorder
    this.host = host
    this.pauseType = pauseType || '@@PAUSED'
    recorder.restart((this.newest = this.shown = state))
  }

  /** Takes the result of an action. It never throws. */
  advance(entry: Entry, state: unknown): void {
    const { recorder } = this
    this.newest = state
    if (recorder.status.cursor === null) this.shown = state
    if (recorder.status.paused) this.unrecorded++
    else guarded(() => recorder.append(entry, state))
  }

  /** `null`, or the last entry, is a return to the latest state. */
  jump(id: number | null): void {
    this.moveTo(id)
    this.host.refresh()
  }

  /** Shows an entry that was folded away, given the patch that leads there from the base. */
  jumpBeforeBase(id: number, patch: Patch | undefined): void {
    this.shown = this.likeShown(applyPatch(this.recorder.history.base, patch))
    this.recorder.setStatus({ cursor: id })
    this.host.refresh()
  }

  continueFromHere(): void {
    const from = this.recorder.status.cursor
    if (from === null) return
    this.settlePause()
    this.add('continue', { type: '@@retrace/continue', from }, this.shown)
    this.jump(null)
  }

  /** Edits the newest state, as a dispatch would. */
  edit(path: Path, value: unknown): void {
    this.settlePause()
    this.add('edit', { type: '@@retrace/edit', path, value }, withValueAt(this.newest, path, value))
    this.jump(this.recorder.status.cursor)
  }

  replay(): Task<number[]> {
    return this.change((entries) => [...entries], true)
  }

  skip(ids: number[], skipped: boolean): Task {
    const chosen = new Set(ids.map((id) => this.entry(id)))
    return this.change((entries) =>
      entries.map((it) => (chosen.has(it) && !it.skipped === skipped ? { ...it, skipped } : it)),
    )
  }

  /** `null` moves the entry to the end. */
  reorder(id: number, beforeId: number | null): Task {
    const moved = this.entry(id)
    const next = beforeId === null ? undefined : this.entry(beforeId)
    return this.change((entries) => {
      if (next === moved) return entries
      const rest = entries.filter((entry) => entry !== moved)
      rest.splice(next ? rest.indexOf(next) : rest.length, 0, moved)
      return rest
    })
  }

  sweep(): Task {
    return this.change((entries) => entries.filter(({ skipped }) => !skipped))
  }

  restart(state: unknown): void {
    this.unrecorded = 0
    this.recorder.restart((this.newest = state))
    this.jump(null)
  }

  pause(paused: boolean): void {
    if (!paused) this.settlePause()
    this.recorder.setStatus({ paused })
  }

  *import(file: Imported): Task<void> {
    const { recorder } = this
    yield* adopt(recorder, file, this.host.reducer)
    this.unrecorded = 0
    this.newest = recorder.stateAt(recorder.history.entries.length)
    this.jump(
      file.cursor !== null && recorder.history.positionOf(file.cursor) >= 0 ? file.cursor : null,
    )
  }

  private entry(id: number): Entry {
    const entry = this.recorder.history.entries[this.recorder.positionOf(id) - 1]
    if (!entry) throw new Error(`${id} stands for the starting state, which is no action.`)
    return entry
  }

  private moveTo(id: number | null): void {
    const { recorder } = this
    const { entries, baseId } = recorder.history
    if (id !== null && id === recorder.status.cursor && id < baseId) return
    const position = id === null ? Infinity : recorder.positionOf(id)
    const isLatest = position >= entries.length + Math.sign(this.unrecorded)
    this.shown = isLatest
      ? this.newest
      : (recorder.ownState(position) ?? this.likeShown(recorder.history.stateAt(position)))
    recorder.setStatus({ cursor: isLatest ? null : id })
  }

  /** A rebuilt state has fresh copies of branches that did not change, which would render anew. */
  private likeShown(state: unknown): unknown {
    return applyPatch(this.shown, diff(this.shown, state))
  }

  /** Recomputes from the first entry that `arrange` changes, or from the base for a replay. */
  private *change(arrange: (entries: Entry[]) => Entry[], compare = false): Task<number[]> {
    const { recorder, host } = this
    const { history, status } = recorder
    this.settlePause()
    const old = history.entries
    const entries = arrange(old)
    const position = compare ? 0 : old.findIndex((entry, index) => entry !== entries[index])
    if (position < 0) return []
    const plan = { position, entries: entries.slice(position), compare }
    const changed = yield* recompute(recorder, (state, action) => host.reducer(state, action), plan)
    this.newest = recorder.stateAt(history.entries.length)

    // If the entry that was shown is gone, the nearest one before it has the same state.
    let { cursor } = status
    let index = old.findIndex(({ id }) => id === cursor)
    while (index >= 0 && history.positionOf(cursor!) < 0)
      cursor = old[--index]?.id ?? history.baseId
    this.jump(cursor)
    return changed
  }

  private settlePause(): void {
    const actions = this.unrecorded
    this.unrecorded = 0
    if (actions > 0) this.add('pause', { type: this.pauseType, actions }, this.newest)
  }

  private add(role: Entry['role'], action: Action, state: unknown): void {
    const { recorder } = this
    recorder.append({ id: recorder.nextId, time: Date.now(), role, action }, (this.newest = state))
  }
}
