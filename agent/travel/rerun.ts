import type { Action } from '../../core/history/entry.ts'
import { type Reducer, runsReducer, withValueAt } from '../../core/history/rerun.ts'
import type { Rebuilt } from '../../core/recording/records.ts'
import { isAlike, isEqual } from '../../core/values/equal.ts'
import type { Task } from '../connection/channel.ts'
import type { AppEntry, Past } from '../history/app-history.ts'
import type { PastView } from '../history/past-view.ts'
import type { Recorder } from '../recording/recorder.ts'
import { type Branch, noteAction, startBranch, writeEntry } from '../recording/step.ts'
import { carryOver } from './carry-over.ts'
import { isInterchangeable } from './interchangeable.ts'
import { Refusal } from './refusal.ts'

export interface Plan {
  /** The position up to which the history stays. */
  position: number
  /** What is to follow it. */
  entries: AppEntry[]
  /** The order is the same, and each result is compared with the old one. */
  isReplay: boolean
}

/**
 * Runs entries through the reducer and makes them the history, along with any that the app adds
 * meanwhile. Nothing changes before the last step, so a task that is dropped leaves no trace.
 * Returns the ids whose result differs.
 */
export function* rerun(recorder: Recorder, reducer: Reducer, plan: Plan): Task<number[]> {
  const { history } = recorder
  const { revision } = history
  const { entries } = plan
  let known = history.entries.length
  history.pin(recorder.newest)
  for (;;) {
    const attempt = new Attempt(recorder, reducer, plan)
    for (let at = 0; at < entries.length && attempt.isSound(); at++) {
      attempt.run(entries[at]!)
      yield [at + 1, entries.length]
      recorder.settlePause()
      if (history.revision !== revision)
        throw new Error('The history changed meanwhile. Try again.')
      while (known < history.entries.length) entries.push(history.entries[known++]!)
    }
    if (attempt.finish()) return attempt.changed
  }
}

/**
 * One run through the plan. It gives the reducer the app's own objects, unless the app is known to
 * mutate: then it works on copies. One that finds that out on the way is given up for another.
 */
class Attempt {
  readonly changed: number[] = []
  private readonly recorder: Recorder
  private readonly reducer: Reducer
  private readonly plan: Plan
  private readonly start: Past
  private readonly usesCopies: boolean
  private readonly branch: Branch
  private readonly copies = new WeakMap<object, object>()
  private readonly views = new Map<number, PastView>()
  /** The new results of the entries that some "continue from here" went back to. */
  private readonly revisited = new Map<unknown, Past | undefined>()
  private rebuilt: Rebuilt | undefined
  /** Whether every result so far is the very state that the history has. */
  private isOnRecord: boolean

  constructor(recorder: Recorder, reducer: Reducer, plan: Plan) {
    const { history, audit } = recorder
    this.recorder = recorder
    this.reducer = reducer
    this.plan = plan
    this.start = history.pastAt(plan.position)
    this.rebuilt = recorder.restore(this.start).rebuilt
    this.usesCopies = audit.hasFoundMutation
    if (this.usesCopies) this.rebuilt ??= 'mutation'
    this.isOnRecord = plan.isReplay && !this.usesCopies
    this.branch = startBranch(recorder, this.input(this.start), history.idAt(plan.position))
    for (const { role, action } of plan.entries)
      if (role === 'continue') this.revisited.set(action.from, undefined)
  }

  isSound(): boolean {
    return this.usesCopies || !this.recorder.audit.hasFoundMutation
  }

  run(old: AppEntry): void {
    const { recorder, branch, plan } = this
    const { head } = branch
    if (this.revisited.has(head.id))
      this.revisited.set(head.id, { value: head.state, version: head.version })
    const action = this.input({ value: old.action, version: old.actionVersion }) as Action
    const entry: AppEntry = {
      ...old,
      action,
      error: undefined,
      differs: false,
      warnings: undefined,
    }
    if (!isRepeatable(old)) entry.outcome ??= this.outcomeOf(old)
    const noted = noteAction(recorder, head, action)
    let state = entry.skipped ? head.state : this.result(entry)

    let repeats: AppEntry | undefined
    if (plan.isReplay) {
      const past = recorder.history.pastAt(branch.texts.length + 1)
      const recorded = recorder.restore(past, this.viewAt(past.version)).value
      // Going on from the recorded state keeps the objects that later actions and the app hold.
      this.isOnRecord &&= this.isSound() && isInterchangeable(recorded, state, this.ageOf(old))
      if (this.isOnRecord) [state, repeats] = [recorded, old]
      const isSameOutcome = (old.error === undefined) === (entry.error === undefined)
      entry.differs = !isSameOutcome || !isAlike(recorded, state)
      if (entry.differs) this.changed.push(entry.id)
    }
    entry.rebuilt = repeats ? old.rebuilt : this.rebuilt
    branch.texts.push(writeEntry(recorder, branch, entry, state, noted, repeats))
    recorder.history.thin(recorder.budget)
  }

  /** Makes the results the history. False if the reducer turns out to have mutated the past. */
  finish(): boolean {
    const { recorder, start, branch, plan } = this
    if (!this.usesCopies) {
      const { audit } = recorder
      const version = start.version
      const isMutated =
        audit.findsMutation({ state: start.value, version, id: 0, intactId: 0 }) ||
        audit.findsMutation(branch.head)
      if (isMutated) audit.hasFoundMutation = true
    }
    if (!this.isSound()) return false
    recorder.rewrite(plan.position, branch)
    return true
  }

  private result(entry: AppEntry): unknown {
    const { role, action, paused, outcome } = entry
    let { state } = this.branch.head
    if (role === 'continue' && isRepeatable(entry)) return this.revisit(entry)
    if (!isRepeatable(entry)) {
      if (!outcome) throw refusal(entry, 'and it has no recorded result')
      const [before, after] = [this.input(outcome.before), this.input(outcome.after)]
      const carried = carryOver(before, after, state, (path) =>
        refusal(entry, `and its recorded result does not fit what ${path} would now be`),
      )
      if (carried !== after && carried !== state) this.rebuilt ??= 'merge'
      return carried
    }
    for (const each of paused?.map((past) => this.input(past) as Action) ?? [action]) {
      try {
        if (role === 'edit') state = withValueAt(state, action.path as [], action.value)
        else state = this.reducer(state, each)
      } catch (error) {
        if (error instanceof Refusal) throw error
        if (!paused) entry.error = error ?? String(error)
      }
    }
    return state
  }

  /** The state that a "continue from here" went back to, as it is in the new history. */
  private revisit({ id, action }: AppEntry): unknown {
    const { history } = this.recorder
    const from = history.positionOf(action.from as number)
    const past =
      this.revisited.get(action.from) ?? history.pastAt(from < 0 ? history.positionOf(id) : from)
    return this.input(past)
  }

  private outcomeOf({ id }: AppEntry): AppEntry['outcome'] {
    const { history } = this.recorder
    const position = history.positionOf(id)
    if (history.entries[position - 1]!.skipped) return undefined
    const [before, after] = [history.pastAt(position - 1), history.pastAt(position)]
    history.pin(before.value)
    history.pin(after.value)
    return { before, after }
  }

  /** A value of the past, for the reducer. A copy that is still right is used again. */
  private input({ value, version }: Past): unknown {
    const view = this.viewAt(version)
    if (!this.usesCopies) return view.of(value)
    const { copies } = this
    const copying = this.recorder.viewAt(version, {
      purpose: 'reducer',
      reuse: (original) => {
        const copy = copies.get(original)
        return copy && isEqual(copy, view.of(original)) ? copy : undefined
      },
      onCopy: (original, copy) => copies.set(original, copy),
    })
    const result = copying.of(value)
    if (copying.isIncomplete) this.rebuilt = 'incomplete'
    return result
  }

  private viewAt(version: number): PastView {
    // A view remembers what it has looked at, which a reducer that mutates would make wrong.
    if (this.usesCopies) return this.recorder.viewAt(version)
    if (!this.views.has(version)) this.views.set(version, this.recorder.viewAt(version))
    return this.views.get(version)!
  }

  /** Tells the objects that were there before an entry's reducer ran, then or now. */
  private ageOf({ lastSerial }: AppEntry): Record<'wasOld' | 'isOld', (value: object) => boolean> {
    const { head } = this.branch
    const { versions } = this.recorder.history
    const locate = head.writer.locator(head.sent)
    return {
      wasOld: (value) =>
        (versions.lookUp(value)?.serial ?? Infinity) <= lastSerial || !!locate(value),
      isOld: (value) => !!versions.lookUp(value) || !!locate(value),
    }
  }
}

/** Whether running the entry again gives its result, without any effect. */
function isRepeatable(entry: AppEntry): boolean {
  const { role, action, paused, incomplete } = entry
  if (incomplete) return false
  if (role === 'edit') return Array.isArray(action.path)
  if (role === 'pause') return !!paused?.every(({ value }) => runsReducer({ action: value }))
  return role === 'continue' || runsReducer(entry)
}

function refusal({ id, role, action, incomplete }: AppEntry, problem: string): Error {
  const reason =
    incomplete ?? (role ? 'it stands for actions that were not kept' : 'it reads or writes storage')
  return new Refusal(
    `Entry ${id} (${String(action.type)}) cannot be run again, as ${reason}, ${problem}. Nothing was changed. Skip that entry too, or commit after it.`,
  )
}
