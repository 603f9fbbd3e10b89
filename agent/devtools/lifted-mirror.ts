import { readLifted, timeOf } from '../../core/files/redux-devtools/parse.ts'
import { type Entry, gapOf } from '../../core/history/entry.ts'
import type { Step } from '../../core/recording/format.ts'
import { isEqual } from '../../core/values/equal.ts'
import type { Fields } from '../../core/values/fields.ts'
import type { Recorder } from '../recording/recorder.ts'
import { noteAction } from '../recording/note-action.ts'
import { startBranch, writeEntry } from '../recording/write-entry.ts'

const NGRX_PAUSE = '@ngrx/devtools/pause'

/**
 * Keeps our history in step with that of a store that has its own, as NgRx does. The store's is
 * the end of ours: it drops its oldest entries for `maxAge`, and counts from 1 after a commit.
 *
 *   ours         0  1  2  3  4  5
 *   the store's           0  4  5     its starting state is that of our entry 3
 */
export class LiftedMirror {
  /** The wrapper of the action that the store's history starts with. */
  init: Fields | undefined
  /** The entry whose state the store starts from, unless we have folded that away. */
  baseId: number | undefined = 0
  private readonly recorder: Recorder
  /** Our ids by the store's. */
  private ids = new Map<number, number>()
  /** Entries that have been sent without their state, by the store's id. */
  private readonly waiting = new Map<number, Entry>()
  private nextActionId = 1

  constructor(recorder: Recorder) {
    this.recorder = recorder
  }

  /** The store's id for an entry, if it had that when it last sent its history. */
  storeIdOf(id: number): number | undefined {
    for (const [storeId, own] of this.ids) if (own === id) return storeId
    return undefined
  }

  append(entry: Entry, state: unknown): void {
    this.record(this.nextActionId++, entry, state)
  }

  /** Keeps an entry until the store's history tells its state. */
  postpone(entry: Entry): void {
    this.waiting.set(this.nextActionId++, entry)
  }

  /** `isSweep`: skipped entries that the store no longer has are to go, wherever they are. */
  update(lifted: Fields, isSweep: boolean): void {
    const { recorder } = this
    const { history, status } = recorder
    const { base, steps, cursor } = readLifted(lifted)
    const init = (lifted.actionsById as Fields[])[0]
    const nextActionId = Number(lifted.nextActionId) || 1
    const hasRestarted =
      !this.init ||
      timeOf(init) !== timeOf(this.init) ||
      (nextActionId === 1 && this.nextActionId > 1)
    const isResuming = status.paused && !lifted.isPaused
    // A paused recorder would leave out the entries below. The store's own status is set at the
    // end.
    recorder.setStatus({ paused: false })
    if (hasRestarted) this.restart(base, isResuming, steps[0]?.entry.time)
    this.init = init

    const held = steps.filter(({ entry }) => this.holds(entry.id))
    this.ids = new Map(held.map(({ entry }) => [entry.id, this.ids.get(entry.id)!]))
    this.revise(base, held, isSweep)
    const added = steps.filter(
      ({ entry: { id } }) => id >= this.nextActionId || this.waiting.has(id),
    )
    if (held.length + added.length < steps.length) this.baseId = undefined
    const missing = [...this.waiting.keys()].filter((id) => id < (added[0]?.entry.id ?? 0)).length
    if (missing > 0) {
      recorder.addEntry(gapOf(missing), base)
      this.baseId = recorder.nextId - 1
    }
    for (const { entry, state } of added) {
      const noted = { ...entry, ...this.waiting.get(entry.id), error: entry.error }
      if (entry.action.type === NGRX_PAUSE) noted.role = 'pause'
      this.record(entry.id, noted, state)
    }
    this.waiting.clear()
    this.nextActionId = nextActionId

    const shownId = cursor === null ? null : (this.ids.get(cursor) ?? this.baseId ?? history.baseId)
    const shown = cursor === null ? recorder.newest : history.stateAt(this.positionOf(shownId!))
    recorder.shown.set({ value: shown }, shownId)
    recorder.setStatus({ paused: !!lifted.isPaused, locked: !!lifted.isLocked })
  }

  /** Whether our history still has the entry with this id of the store's. */
  private holds(storeId: number): boolean {
    const id = this.ids.get(storeId)
    return id !== undefined && this.recorder.history.positionOf(id) > 0
  }

  private positionOf(id: number): number {
    return Math.max(0, this.recorder.history.positionOf(id))
  }

  private record(storeId: number, entry: Entry, state: unknown): void {
    const { recorder, ids } = this
    ids.set(storeId, (entry.id = recorder.nextId))
    recorder.record(entry, state)
    for (const [oldest] of ids) {
      if (this.holds(oldest)) break
      ids.delete(oldest)
    }
  }

  /** The store wipes its history when it resumes after a pause. Ours stays. */
  private restart(base: unknown, isResuming: boolean, time: number | undefined): void {
    const { recorder } = this
    const { entries } = recorder.history
    const last = entries[entries.length - 1]
    if (!isResuming) recorder.restart(base, { time })
    else if (last?.role === 'pause')
      this.rewrite(entries.length - 1, [{ entry: last, state: base }])
    else recorder.addEntry({ role: 'pause', action: { type: '@@PAUSED' } }, base)
    this.ids.clear()
    this.waiting.clear()
    this.nextActionId = 1
  }

  /**
   * Takes over skips, errors and a new order. States alone are no reason to rewrite: NgRx adds each
   * feature that is loaded to all its past states, which never had it.
   */
  private revise(base: unknown, held: Step[], isSweep: boolean): void {
    const { recorder, ids } = this
    const { history } = recorder
    const { entries } = history
    const heldIds = new Set(ids.values())
    let start = entries.findIndex(({ id }) => heldIds.has(id))
    if (start < 0) start = entries.length
    while (isSweep && entries[start - 1]?.skipped) start--
    this.baseId = history.idAt(start)

    const ours = entries.slice(start)
    const byId = new Map(ours.map((entry) => [entry.id, entry]))
    const steps = held.map(({ entry: { id, skipped, error }, state }) => ({
      entry: { ...byId.get(ids.get(id)!)!, skipped, error },
      state,
    }))
    const isAsBefore = ({ entry }: Step, at: number): boolean =>
      entry.id === ours[at]?.id &&
      !entry.skipped === !ours[at].skipped &&
      entry.error === ours[at].error
    if (steps.length === ours.length && steps.every(isAsBefore)) return

    const hasNewBase = start === 0 && history.baseId === 0 && !isEqual(history.base, base)
    if (hasNewBase) recorder.restart(base)
    const isUnchanged = (step: Step, at: number): boolean =>
      !hasNewBase && isAsBefore(step, at) && isEqual(step.state, history.stateAt(start + at + 1))
    let kept = 0
    while (kept < steps.length && isUnchanged(steps[kept]!, kept)) kept++
    this.rewrite(start + kept, steps.slice(kept))
  }

  private rewrite(position: number, steps: Step[]): void {
    const { recorder } = this
    const { value } = recorder.past.stateAt(position)
    const branch = startBranch(recorder, value, recorder.history.idAt(position))
    for (const { entry, state } of steps) {
      const noted = noteAction(recorder, branch.head, entry.action)
      const fresh = { ...entry, warnings: undefined }
      branch.texts.push(writeEntry(recorder, branch, fresh, state, noted))
    }
    recorder.rewrite(position, branch)
  }
}
