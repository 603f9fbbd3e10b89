import { isEqual } from '../../core/values/equal.ts'
import type { Past } from '../history/app-history.ts'
import type { PastView } from '../history/past-view.ts'
import type { Recorder } from '../recording/recorder.ts'

/** Gives a reducer the states and actions of the past: the app's own, or copies if it mutates. */
export class RerunInputs {
  readonly usesCopies: boolean
  /** Set if some object could not be put back as it was. */
  flaw: PastView['flaw']
  private readonly recorder: Recorder
  private readonly copies = new WeakMap<object, object>()
  private readonly views = new Map<number, PastView>()

  constructor(recorder: Recorder) {
    this.recorder = recorder
    this.usesCopies = recorder.audit.hasFoundMutation
  }

  /** A copy that is still right is used again, so an action that points at a row still finds it. */
  of({ value, version }: Past): unknown {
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
    this.flaw ??= copying.flaw
    return result
  }

  /** Values as they are now, for a run of the reducer whose result is thrown away. */
  forTrial<Values extends unknown[]>(...values: Values): Values {
    if (!this.usesCopies) return values
    const { version } = this.recorder.history.versions
    return this.recorder.viewAt(version, { purpose: 'reducer' }).of(values) as Values
  }

  viewAt(version: number): PastView {
    // A view remembers what it has looked at, which a reducer that mutates would make wrong.
    if (this.usesCopies) return this.recorder.viewAt(version)
    const first = this.recorder.history.versions.firstLike(version)
    if (!this.views.has(first)) this.views.set(first, this.recorder.viewAt(first))
    return this.views.get(first)!
  }
}
