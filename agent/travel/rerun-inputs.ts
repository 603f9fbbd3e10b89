import type { Action, Held } from '../../core/history/entry.ts'
import { hasSameId } from '../../core/patch/align.ts'
import { followReference } from '../../core/values/reference.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import type { AppEntry, Past, PastAction } from '../history/app-history.ts'
import type { PastView, ViewOptions } from '../history/past-view.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { RecordingHead } from '../recording/transcript.ts'
import { MAY_BE_MUTATED } from './doubtful-actions.ts'
import { ReducerConstants } from './reducer-constants.ts'

const CHANGED_SINCE = 'its action holds an object that has changed since, and cannot be copied'

type Purpose = Exclude<ViewOptions['purpose'], 'reducer'>

/** After a rerun the history has copies, and before its start the objects that they were made of. */
const firsts = new WeakMap<object, object>()
const firstOf = (value: object): object => firsts.get(value) ?? value

/** Gives a reducer the states and actions of the past: the app's own, or copies if it mutates. */
export class RerunInputs {
  readonly usesCopies: boolean
  /** Set if some object could not be put back as it was. */
  flaw: PastView['flaw']
  private readonly recorder: Recorder
  /** By the original, and by the first object that this was made of. */
  private readonly copies = new WeakMap<object, object>()
  /** What the next input is to have in the place of some objects. */
  private readonly found = new Map<object, object>()
  private readonly views = { app: new Map<number, PastView>(), record: new Map<number, PastView>() }
  private readonly constants: ReducerConstants

  /** `version` is that of the state from which the rerun starts. */
  constructor(recorder: Recorder, version: number) {
    this.recorder = recorder
    this.usesCopies = recorder.audit.hasFoundMutation
    // A constant's copy stands for it all through the rerun, with whatever that does to it.
    const reuse = (original: object): object | undefined => this.copiesOf(original)[0]
    this.constants = new ReducerConstants(recorder.history.versions, (value) =>
      this.copy({ value, version }, reuse),
    )
  }

  /** A copy that is still right is used again, so an action that points at a row still finds it. */
  of({ value, version }: Past): unknown {
    const view = this.viewAt(version)
    if (!this.usesCopies) return view.of(value)
    const result = this.copy(
      { value, version },
      (original) =>
        this.found.get(original) ??
        this.copiesOf(original).find((copy) => isEqual(copy, view.of(original))),
    )
    this.found.clear()
    return result
  }

  /** A reducer's result, as the next action is to get it. */
  fromResult(state: unknown): unknown {
    return this.usesCopies ? this.constants.replacedIn(state) : state
  }

  /**
   * For an action that holds objects of the state. The new state has copies of them, or objects that
   * the reducer has made anew, and the next action is to hold those. Gives the ones that it may.
   *
   * A copy is taken even if it differs from what was dispatched, as a skip may be why. That does not
   * hold once a mutation `isLost`: the action may have brought a change that no reducer made.
   */
  findHeld(held: Held[], version: number, head: RecordingHead, isLost: boolean): Held[] {
    if (!this.usesCopies) return held
    const view = this.viewAt(version)
    const locate = head.writer.locator(head.sent)
    return held.filter(({ value, path }) => {
      const isAlike = (other: object): boolean => isEqual(other, view.of(value))
      const copies = this.copiesOf(value)
      const there = followReference(head.state, path)
      const isThere = isObject(there) && (isAlike(there) || hasSameId(there, value))
      // A copy that has left the state is not to be mistaken for its neighbour.
      const own = copies.find(locate) ?? copies.find(isAlike) ?? (isThere ? there : copies[0])
      if (!own) return true
      if (isLost && !isAlike(own)) return false
      this.setCopy(value, own)
      this.found.set(value, own)
      return true
    })
  }

  /** What the last input has in the place of an object. */
  inputFor(value: object): object {
    return this.copies.get(value) ?? value
  }

  /** An action as it was dispatched. Where that cannot be had, it tells why. */
  actionOf(past: PastAction): Pick<AppEntry, 'action' | 'incomplete' | 'hasOnlyStandIns'> {
    const { recorder } = this
    const { value, version, unaudited } = past
    const described = this.viewAt(version, 'record').of(value)
    if (described === value) return { action: this.of(past) as Action }
    if (unaudited && recorder.audit.mayHaveMissed(unaudited, version))
      return { action: this.of(past) as Action, incomplete: MAY_BE_MUTATED, hasOnlyStandIns: false }
    const view = recorder.viewAt(version)
    view.of(value)
    if (view.flaw !== 'incomplete') return { action: this.of(past) as Action }
    const action = this.of({ value: described, version }) as Action
    return { action, incomplete: CHANGED_SINCE, hasOnlyStandIns: true }
  }

  /** Values as they are now, for a run of the reducer whose result is thrown away. */
  forTrial<Values extends unknown[]>(...values: Values): Values {
    if (!this.usesCopies) return values
    const { version } = this.recorder.history.versions
    return this.recorder.viewAt(version, { purpose: 'reducer' }).of(values) as Values
  }

  viewAt(version: number, purpose: Purpose = 'app'): PastView {
    // A view remembers what it has looked at, which a reducer that mutates would make wrong.
    if (this.usesCopies) return this.recorder.viewAt(version, { purpose })
    const views = this.views[purpose]
    const first = this.recorder.history.versions.firstLike(version)
    if (!views.has(first)) views.set(first, this.recorder.viewAt(first, { purpose }))
    return views.get(first)!
  }

  private copy({ value, version }: Past, reuse: ViewOptions['reuse']): unknown {
    const onCopy = (original: object, copy: object): void => this.setCopy(original, copy)
    const copying = this.recorder.viewAt(version, { purpose: 'reducer', reuse, onCopy })
    const result = copying.of(value)
    this.flaw ??= copying.flaw
    return result
  }

  private copiesOf(original: object): object[] {
    const { copies } = this
    return [...new Set([copies.get(original), copies.get(firstOf(original))])].filter(isObject)
  }

  private setCopy(original: object, copy: object): void {
    const first = firstOf(original)
    this.copies.set(original, copy).set(first, copy)
    if (copy !== first) firsts.set(copy, first)
  }
}
