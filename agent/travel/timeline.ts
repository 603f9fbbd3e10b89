import { withValueAt } from '../../core/history/rerun.ts'
import type { Replayed } from '../../core/protocol.ts'
import type { Path } from '../../core/values/path.ts'
import { hint, soon } from '../host.ts'
import type { Task } from '../task.ts'
import type { AppEntry, Past } from '../history/app-history.ts'
import { hasExtras } from '../history/shallow-copy.ts'
import type { Recorder, StartNotes } from '../recording/recorder.ts'
import { assertTargetsKnown } from './continuations.ts'
import { type Imported, importHistory } from './import.ts'
import { planFromOtherRun } from './other-run.ts'
import { type Plan, planFromHistory, type RerunReducer } from './plan.ts'
import { rerun } from './rerun.ts'

/** What time travel needs of a store. */
export interface TravellingStore {
  rerun: RerunReducer
  /** Whether `replaceReducer` has been called. */
  hasNewReducer?: boolean
  /** Call before the actions of another run go to `rerun`. */
  prepareFor?(file: Imported): void
  /** Has the store take up `Recorder.shown`, and tell its subscribers. */
  refresh(): void
}

interface ReplayFromOptions {
  /** It is refused if any result differs. */
  mustMatch?: boolean
  /** The id from which the app's own entries are kept, to follow those of the other run. */
  keptFrom?: number | undefined
}

const FOLDED_MUTATION =
  'The app has mutated its state, perhaps in an entry that it no longer has, so running the others again could lose that change. Nothing was changed. Commit to start from the present state.'

/** The operations that move an app in its history, or change that history. */
export class Timeline {
  readonly recorder: Recorder
  private readonly store: TravellingStore

  constructor(recorder: Recorder, store: TravellingStore) {
    this.recorder = recorder
    this.store = store
    // It may be found in the middle of an operation, where no subscriber should run.
    recorder.onMutationInPast = () => soon(() => this.restoreShown())
  }

  /** `null`, or the last entry, is a return to the latest state. */
  jump(id: number | null): void {
    const { recorder } = this
    const { history } = recorder
    recorder.catchUp()
    const { length } = history.entries
    const position = id === null ? length : recorder.positionOf(id)
    // During a pause the latest state lies beyond the last entry.
    const isLatest = id === null || (position === length && !recorder.hasUnrecorded)
    if (isLatest) {
      const rebuilt = recorder.hasUnrecorded ? undefined : history.pastAt(length).rebuilt
      this.show({ value: recorder.newest, rebuilt }, null)
    } else this.show(recorder.past.stateAt(position), id)
  }

  show(state: Partial<Past>, cursor: number | null): void {
    this.recorder.shown.set(state, cursor)
    this.store.refresh()
  }

  continueFromHere(): void {
    const { recorder } = this
    if (recorder.status.cursor === null) return
    recorder.settlePause()
    this.settleShown()
    const { cursor: from, rebuilt } = recorder.status
    const action = { type: '@@retrace/continue', from }
    recorder.addEntry({ role: 'continue', action, rebuilt }, recorder.shown.value)
    this.jump(null)
  }

  /** Edits the newest state, as a dispatch would. */
  edit(path: Path, value: unknown): void {
    const { recorder } = this
    const state = withValueAt(recorder.newest, path, value)
    recorder.settlePause()
    recorder.addEntry({ role: 'edit', action: { type: '@@retrace/edit', path, value } }, state)
    if (recorder.status.cursor === null) this.jump(null)
    else this.store.refresh()
  }

  replay(): Task<Replayed> {
    return this.change((entries) => [...entries], true)
  }

  /** Runs the actions of another run through today's reducer, in place of the history. */
  *replayFrom(
    file: Imported,
    { mustMatch = false, keptFrom }: ReplayFromOptions = {},
  ): Task<Replayed> {
    const { recorder, store } = this
    store.prepareFor?.(file)
    recorder.settlePause()
    recorder.catchUp()
    let attempts = 0
    const plan = (): Plan => {
      // A reducer that mutates has spoiled the values that the last attempt gave it.
      const values = attempts++ === 0 ? file : file.readAgain()
      const initial = this.firstState(undefined)
      return { ...planFromOtherRun(recorder, values, store.rerun, initial), mustMatch }
    }
    const replayed = yield* rerun(recorder, store.rerun, plan, keptFrom)
    this.jump(null)
    return replayed
  }

  skip(ids: number[], skipped: boolean): Task {
    return this.change((entries) => {
      const chosen = new Set(ids.map((id) => this.entry(id)))
      const changes = (entry: AppEntry): boolean => chosen.has(entry) && !!entry.skipped !== skipped
      return entries.map((entry) => (changes(entry) ? { ...entry, skipped } : entry))
    })
  }

  /** `null` moves the entry to the end. */
  reorder(id: number, beforeId: number | null): Task {
    return this.change((entries) => {
      const moved = this.entry(id)
      const next = beforeId === null ? undefined : this.entry(beforeId)
      if (next === moved) return entries
      const rest = entries.filter((entry) => entry !== moved)
      rest.splice(next ? rest.indexOf(next) : rest.length, 0, moved)
      return rest
    })
  }

  /** Runs no reducer. A skipped entry on which a mutation is recorded stays. */
  sweep(): void {
    const { recorder } = this
    const { history, status } = recorder
    recorder.settlePause()
    recorder.catchUp()
    const heirs = new Map<number, number>()
    let heir = history.baseId
    for (const { id, skipped, hasChange, mutatedPaths } of history.entries)
      if (skipped && !hasChange && !mutatedPaths) heirs.set(id, heir)
      else heir = id
    if (heirs.size === 0) return
    recorder.remove(heirs)
    this.showAgain(heirs.get(status.cursor!) ?? status.cursor)
  }

  /** Starts the history again from the state that is shown. */
  commit(): void {
    const { recorder } = this
    if (recorder.status.cursor !== null) this.settleShown()
    const { shown, status } = recorder
    this.restart(shown.value, { rebuilt: status.cursor === null ? undefined : status.rebuilt })
  }

  /** Starts the history again from the last commit. */
  revert(): void {
    const { recorder } = this
    recorder.catchUp()
    const { value, rebuilt } = recorder.past.restore(recorder.committed)
    this.restart(value, { rebuilt, startsFresh: recorder.committed.startsFresh })
  }

  /** Starts the history again from the state that a new store would have. */
  reset(preloaded: unknown): void {
    this.recorder.catchUp()
    const { value, rebuilt } = this.firstState(preloaded)
    this.restart(value, { rebuilt, startsFresh: preloaded === undefined })
  }

  pause(paused: boolean): void {
    const { recorder } = this
    if (paused) recorder.catchUp()
    else recorder.settlePause()
    recorder.setStatus({ paused })
  }

  *import(file: Imported): Task<void> {
    const { recorder } = this
    this.store.prepareFor?.(file)
    const mayRerun = recorder.header.can.includes('replay') && !recorder.status.disabled?.replay
    // A recording holds no extra fields, so only the reducer can make the states of such an app.
    const needsReducer = mayRerun && !file.stateless && hasExtras(recorder.newest)
    if (needsReducer) yield* this.replayFrom(file, { mustMatch: true })
    else yield* importHistory(recorder, file, this.store.rerun)
    const { cursor } = file
    this.jump(cursor !== null && recorder.history.positionOf(cursor) >= 0 ? cursor : null)
  }

  /** The reducer's own initial state may have been mutated, just as a preloaded one. */
  private firstState(preloaded: unknown): Past {
    const { recorder } = this
    const given = recorder.past.restore({ value: preloaded, version: 0 })
    const value = this.store.rerun(given.value, { type: '@@INIT' })
    return recorder.past.restore({ ...given, value })
  }

  /** Call before the app goes on from the past state that it shows. */
  private settleShown(): void {
    const { recorder } = this
    recorder.catchUp()
    recorder.shown.restore()
    const { cursor, rebuilt } = recorder.status
    if (rebuilt === 'uncertain')
      hint(`the app goes on from entry ${cursor}, which may lack a mutation that was found late.`)
  }

  private restoreShown(): void {
    const { shown } = this.recorder
    const before = shown.value
    shown.restore()
    if (shown.value !== before) this.store.refresh()
  }

  /** After the history has changed. A folded entry's state has not. */
  private showAgain(id: number | null): void {
    if (id === null || this.recorder.history.positionOf(id) >= 0) this.jump(id)
  }

  private restart(state: unknown, notes: StartNotes): void {
    this.recorder.restart(state, notes)
    this.store.refresh()
  }

  private entry(id: number): AppEntry {
    const entry = this.recorder.history.entries[this.recorder.positionOf(id) - 1]
    if (entry) return entry
    const what = id === 0 ? '0 stands for' : `Entry ${id} has been folded into`
    throw new Error(`${what} the starting state, which is no action.`)
  }

  /** Reruns from the first entry that `arrange` changes, or from the base for a replay. */
  private *change(arrange: (entries: AppEntry[]) => AppEntry[], isReplay = false): Task<Replayed> {
    const { recorder } = this
    const { history, status } = recorder
    recorder.settlePause()
    recorder.catchUp()
    const old = history.entries
    const entries = arrange(old)
    let position = isReplay ? 0 : old.findIndex((entry, index) => entry !== entries[index])
    if (position < 0) return { changed: [], arising: [], notRun: [] }
    assertTargetsKnown(entries, history)
    // A state that may lack a mutation is no start. Its reducers make that mutation again.
    while (old[position - 1]?.rebuilt === 'uncertain') position--
    if (position === 0 && history.baseId > 0 && history.pastAt(0).rebuilt === 'uncertain')
      throw new Error(FOLDED_MUTATION)
    const { hasNewReducer } = this.store
    const plan = (): Plan =>
      planFromHistory(recorder, position, entries.slice(position), { isReplay, hasNewReducer })
    const replayed = yield* rerun(recorder, this.store.rerun, plan)
    this.showAgain(status.cursor)
    return replayed
  }
}
