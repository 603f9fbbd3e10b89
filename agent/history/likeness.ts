import { type Contents, contentsOf } from '../../core/values/contents.ts'
import { type Comparisons, isAlike } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { isPartlyRedacted, isRedacted } from '../../core/values/opaque.ts'

/** Deeper values are compared without recursion, and not remembered. */
const MAX_DEPTH = 200

interface Options {
  /** A secret matches no value. */
  isStrict?: boolean
  /** Whether two objects are alike, if there is a quicker way to tell. */
  shortcut?: (recorded: object, result: object) => boolean | undefined
}

/**
 * Compares recorded states with new ones, entry after entry. It remembers the outcome for each pair
 * of objects, so an entry costs only what it changed, even if the two runs share no object. A
 * secret that was not recorded is taken to be whatever the new state has.
 */
export class Likeness {
  private readonly partners = new WeakMap<object, object>()
  private readonly unlike = new WeakMap<object, object>()
  private readonly options: Options

  constructor(options: Options = {}) {
    this.options = options
  }

  /** The app's object that was last found to be like a recorded one. */
  readonly partnerOf = (recorded: object): object | undefined => this.partners.get(recorded)

  /** With `isTrial`, the result's objects do not become partners, as they are thrown away. */
  compare(recorded: unknown, result: unknown, isTrial = false): boolean {
    const entered = new Map<object, object>()
    const deep: Comparisons = new WeakMap()
    const visit = (a: unknown, b: unknown, depth: number): boolean => {
      if (Object.is(a, b)) return true
      if (isRedacted(a) || isPartlyRedacted(a)) return !this.options.isStrict
      if (!isObject(a) || !isObject(b)) return isAlike(a, b)
      if (this.unlike.get(a) === b) return false
      if (this.partners.get(a) === b || entered.get(a) === b) return true
      const known = this.options.shortcut?.(a, b)
      if (known !== undefined) return known
      entered.set(a, b)
      const old = depth < MAX_DEPTH ? contentsOf(a) : undefined
      const now = old && contentsOf(b)
      const alike = old && now ? visitChildren(old, now, depth + 1) : isAlike(a, b, deep)
      if (!alike) this.unlike.set(a, b)
      else if (!isTrial) this.partners.set(a, b)
      return alike
    }
    // It goes on past a difference, to find the partners of the rest.
    const visitChildren = (old: Contents, now: Contents, depth: number): boolean => {
      const isSameSize = old.values.length === now.values.length
      let alike = isSameSize && old.kind === now.kind && old.name === now.name
      let byKey: Map<unknown, unknown> | undefined
      for (const [at, child] of old.values.entries()) {
        const isInPlace = at < now.values.length && visit(old.keys?.[at], now.keys?.[at], depth)
        if (!isInPlace) byKey ??= new Map(now.keys?.map((key, at) => [key, now.values[at]]))
        const other = isInPlace ? now.values[at] : byKey!.get(old.keys?.[at])
        alike = visit(child, other, depth) && isInPlace && alike
      }
      return alike
    }
    return visit(recorded, result, 0)
  }
}
