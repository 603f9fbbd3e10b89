import { type Comparisons, isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { clear } from '../../core/values/fill.ts'
import type { Past } from '../history/app-history.ts'
import type { PastView, ViewOptions } from '../history/past-view.ts'
import {
  fill,
  isCopyable,
  isUnchangeable,
  membersOfCopy,
  type ShallowCopy,
  shallowCopy,
} from '../history/shallow-copy.ts'
import type { Recorder } from '../recording/recorder.ts'

/** Whether an object of the new state is as one of the history was. */
export type Comparer = (own: object, value: object) => boolean

/** After a rerun the history has copies, and before its start the objects that they were made of. */
const firsts = new WeakMap<object, object>()
const firstOf = (value: object): object => firsts.get(value) ?? value

/** The copies that a rerun gives the reducer of an app that mutates, and what each stands for. */
export class RerunCopies {
  /** Set if some object could not be put back as it was. */
  flaw: PastView['flaw']
  /** What the next input is to have in the place of some objects. */
  readonly chosen = new Map<object, object>()
  private readonly recorder: Recorder
  /** By the original, and by the first object that this was made of. */
  private readonly copies = new WeakMap<object, object>()

  constructor(recorder: Recorder) {
    this.recorder = recorder
  }

  /** A copy that is still right is used again, so an action that points at a row still finds it. */
  of(past: Past): unknown {
    return this.copy(past, this.stillRight(past.version), this.link)
  }

  /** As `of`, for one action alone. Later ones still get the copies that the state has. */
  apart(past: Past<object>): object {
    const onCopy = (original: object, copy: object): unknown => firsts.set(copy, firstOf(original))
    return this.copy(past, this.stillRight(past.version), onCopy) as object
  }

  /** A constant's copy stands for it all through the rerun, with whatever that does to it. */
  ofConstant(past: Past): unknown {
    return this.copy(past, (original) => this.madeOf(original)[0], this.link)
  }

  /** Of a value as it is now, for a run of the reducer whose result is thrown away. */
  readonly forTrial = <Value>(value: Value): Value => {
    const { version } = this.recorder.history.versions
    return this.recorder.past.viewAt(version, { purpose: 'reducer' }).of(value) as Value
  }

  /**
   * Changes the chosen copy of a value in place, with the objects within it, as the value was changed
   * since an earlier version. It has to be as the value was then. False if that cannot be done.
   */
  bringUpTo({ value, version }: Past<object>, before: number): boolean {
    const { versions } = this.recorder.history
    const copyAt = (original: object, at: number): ShallowCopy | undefined =>
      versions.copyAt(versions.lookUp(original), at)
    const pairs = new Map([[value, this.chosen.get(value)!]])
    const changes: [original: object, own: object, contents: ShallowCopy][] = []
    for (const [original, own] of pairs) {
      const [then, now] = [copyAt(original, before), copyAt(original, version)]
      if (now && now !== then) {
        const isWritable = now.kind !== 'whole' && isCopyable(own, now) && !isUnchangeable(own)
        if (!isWritable || own === original) return false
        changes.push([original, own, now])
      }
      const members = membersOfCopy(shallowCopy(own))
      for (const [at, member] of membersOfCopy(then).entries())
        if (isObject(member) && isObject(members[at])) pairs.set(member, members[at])
    }
    for (const [original, own] of pairs) this.chosen.set(original, own)
    for (const [original, own, contents] of changes) {
      clear(own)
      fill(own, original, contents, (child) => this.of({ value: child, version }))
    }
    return true
  }

  madeOf(original: object): object[] {
    const { copies } = this
    return [...new Set([copies.get(original), copies.get(firstOf(original))])].filter(isObject)
  }

  readonly link = (original: object, copy: object): void => {
    const first = firstOf(original)
    this.copies.set(original, copy).set(first, copy)
    if (copy !== first) firsts.set(copy, first)
  }

  /** It remembers what it has compared, and so is right only until the next mutation. */
  comparerAt(version: number): Comparer {
    const view = this.recorder.past.viewAt(version)
    const known: Comparisons = new WeakMap()
    return (own, value) => isEqual(own, view.of(value), known)
  }

  private stillRight(version: number): ViewOptions['reuse'] {
    const wasLike = this.comparerAt(version)
    return (original) =>
      this.chosen.get(original) ?? this.madeOf(original).find((copy) => wasLike(copy, original))
  }

  private copy(past: Past, reuse: ViewOptions['reuse'], onCopy: ViewOptions['onCopy']): unknown {
    const copying = this.recorder.past.viewAt(past.version, { purpose: 'reducer', reuse, onCopy })
    const result = copying.of(past.value)
    this.flaw ??= copying.flaw
    return result
  }
}
