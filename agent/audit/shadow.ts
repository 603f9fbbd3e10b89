import { applyPatch, Draft } from '../../core/patch/draft.ts'
import type { Patch } from '../../core/patch/patch.ts'
import { isObject } from '../../core/values/fields.ts'
import { childOf, type Path } from '../../core/values/path.ts'
import { shapeOf } from '../../core/values/shape.ts'
import { copyOf, isImmutableJs } from './copy.ts'

/** The state as a viewer has it, in copies that no mutation of the app's can reach. */
export class Shadow extends Draft {
  /** Takes in a recorded patch, which led to `live`. `references` are paths into the state before. */
  follow(patch: Patch, live: unknown, references?: Map<object, Path>): void {
    const made = new Map<unknown, unknown>()
    const known = (value: unknown): unknown => {
      const path = references?.get(value as object)
      return made.get(value) ?? (path && this.take(path))
    }
    /** `old` is the recorded value where that is cheap to know. If it is frozen, it is shared. */
    const copied = (change: Patch, old: unknown, after: unknown, inFrozen: boolean): Patch => {
      if (change.op === 'set') {
        const source = change.derived && known(change.derived.source)
        if (source)
          made.set(
            change.value,
            applyPatch(source, copied(change.derived!.edit, source, change.value, false)),
          )
        return { op: 'set', value: copyOf(change.value, { known }) }
      }
      const shape = shapeOf(after as object)
      if (isImmutableJs(shape)) return { op: 'set', value: after }
      const wasFrozen = inFrozen || (isObject(old) && Object.isFrozen(old))
      const oldShape = !wasFrozen && !change.splice && isObject(old) && shapeOf(old)
      let isShared = wasFrozen && Object.isFrozen(after)
      const children = change.children.map(([key, child]): (typeof change.children)[0] => {
        const value = child.op === 'set' ? child.value : childOf(shape, key)
        const oldChild = oldShape && child.op === 'edit' && childOf(oldShape, key)
        const result = copied(child, oldChild, value, wasFrozen)
        isShared &&= result.op === 'set' && Object.is(result.value, value)
        return [key, result]
      })
      if (isShared) return { op: 'set', value: after }
      const { kind, splice, removed, order } = change
      return { op: 'edit', kind, children, splice, removed, order }
    }
    this.apply(copied(patch, this.state, live, false))
  }
}
