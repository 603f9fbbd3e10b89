import type { Action, Held } from '../../core/history/entry.ts'
import { followReference } from '../../core/recording/reference.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import type { AppEntry, Past, PastAction } from '../history/app-history.ts'
import type { PastView, ViewOptions } from '../history/past-view.ts'
import type { Recorder } from '../recording/recorder.ts'
import type { RecordingHead } from '../recording/transcript.ts'
import { MAY_BE_MUTATED } from './doubtful-actions.ts'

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
  private readonly views = { app: new Map<number, PastView>(), record: new Map<number, PastView>() }

  constructor(recorder: Recorder) {
    this.recorder = recorder
    this.usesCopies = recorder.audit.hasFoundMutation
  }

  /** A copy that is still right is used again, so an action that points at a row still finds it. */
  of({ value, version }: Past): unknown {
    const view = this.viewAt(version)
    if (!this.usesCopies) return view.of(value)
    const copying = this.recorder.viewAt(version, {
      purpose: 'reducer',
      reuse: (original) => this.copiesOf(original).find((copy) => isEqual(copy, view.of(original))),
      onCopy: (original, copy) => this.setCopy(original, copy),
    })
    const result = copying.of(value)
    this.flaw ??= copying.flaw
    return result
  }

  /**
   * For an action that holds objects of the state. The new state has copies of them, or objects that
   * the reducer has made anew. Where one is in the same place and alike, the action is to hold that.
   */
  findHeld(held: Held[], version: number, { state, sent, writer }: RecordingHead): void {
    if (!this.usesCopies) return
    const view = this.viewAt(version)
    const locate = writer.locator(sent)
    for (const { value, path } of held) {
      const there = this.copiesOf(value).find(locate) ?? followReference(state, path)
      if (isObject(there) && isEqual(there, view.of(value))) this.setCopy(value, there)
    }
  }

  /** What the last input has in the place of an object. */
  standInFor(value: object): object {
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
