import type { Action, Held } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import type { AppEntry, Past, PastAction } from '../history/app-history.ts'
import type { PastView, ViewOptions } from '../history/past-view.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { RecordingHead } from '../recording/transcript.ts'
import { MAY_BE_MUTATED } from './doubtful-actions.ts'
import { HeldObjects } from './held-objects.ts'
import type { Plan } from './plan.ts'
import { ReducerConstants } from './reducer-constants.ts'
import { RerunCopies } from './rerun-copies.ts'

const CHANGED_SINCE = 'its action holds an object that has changed since, and cannot be copied'

type Purpose = Exclude<ViewOptions['purpose'], 'reducer'>

/** Gives a reducer the states and actions of the past: the app's own, or copies if it mutates. */
export class RerunInputs {
  readonly usesCopies: boolean
  readonly held: HeldObjects
  private readonly recorder: Recorder
  private readonly copies: RerunCopies
  private readonly constants: ReducerConstants
  private readonly views = { app: new Map<number, PastView>(), record: new Map<number, PastView>() }

  constructor(recorder: Recorder, reducer: Reducer, plan: Plan) {
    const { version } = plan.start
    this.recorder = recorder
    this.usesCopies = recorder.audit.hasFoundMutation
    this.copies = new RerunCopies(recorder)
    this.held = new HeldObjects(recorder, reducer, plan, this.copies)
    this.constants = new ReducerConstants(recorder.history.versions, (value) =>
      this.copies.ofConstant({ value, version }),
    )
  }

  /** Set if some object could not be put back as it was. */
  get flaw(): PastView['flaw'] {
    return this.copies.flaw
  }

  of(past: Past): unknown {
    if (!this.usesCopies) return this.viewAt(past.version).of(past.value)
    const result = this.copies.of(past)
    this.copies.chosen.clear()
    return result
  }

  /** For a state of this rerun. Its objects need a copy only if they have been mutated since. */
  ofEarlierResult({ value, version }: Past): unknown {
    const view = this.viewAt(version)
    const state = view.of(value)
    if (this.usesCopies) this.copies.flaw ??= view.flaw
    return state
  }

  /** A reducer's result, as the next action is to get it. */
  fromResult(state: unknown): unknown {
    return this.usesCopies ? this.constants.replacedIn(state) : state
  }

  /** Call just before `of` or `actionOf`. Gives the objects of the state that the action will hold. */
  findHeld(past: PastAction, head: RecordingHead): Held[] | undefined {
    return this.usesCopies ? this.held.choose(past, head) : past.held
  }

  /** An action as it was dispatched. Where that cannot be had, it tells why. */
  actionOf(past: PastAction): Pick<AppEntry, 'action' | 'incomplete' | 'hasOnlyStandIns'> {
    const { version } = past
    const incomplete = this.whyIncomplete(past)
    const hasOnlyStandIns = incomplete === CHANGED_SINCE
    const value = hasOnlyStandIns ? this.viewAt(version, 'record').of(past.value) : past.value
    const action = this.of({ value, version }) as Action
    return incomplete ? { action, incomplete, hasOnlyStandIns } : { action }
  }

  whyIncomplete({ value, version, unaudited }: PastAction): string | undefined {
    const { recorder } = this
    if (this.viewAt(version, 'record').of(value) === value) return undefined
    if (unaudited && recorder.audit.mayHaveMissed(unaudited, version)) return MAY_BE_MUTATED
    const view = recorder.past.viewAt(version)
    view.of(value)
    return view.flaw === 'incomplete' ? CHANGED_SINCE : undefined
  }

  /** Values as they are now, for a run of the reducer whose result is thrown away. */
  forTrial<Values extends unknown[]>(...values: Values): Values {
    return this.usesCopies ? this.copies.forTrial(values) : values
  }

  viewAt(version: number, purpose: Purpose = 'app'): PastView {
    // A view remembers what it has looked at, which a reducer that mutates would make wrong.
    if (this.usesCopies) return this.recorder.past.viewAt(version, { purpose })
    const views = this.views[purpose]
    const first = this.recorder.history.versions.firstLike(version)
    if (!views.has(first)) views.set(first, this.recorder.past.viewAt(first, { purpose }))
    return views.get(first)!
  }
}
