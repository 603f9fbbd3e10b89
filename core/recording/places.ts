import { finder } from '../patch/finder.ts'
import type { Place } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import { childOf, type Key, type Path } from '../values/path.ts'
import { type Shape, shapeOf } from '../values/shape.ts'

/** The parent of the state's root. A place whose chain ends elsewhere is not in the state. */
export const STORE: Place = { parent: undefined, key: '' }

const MAX_PLACE_DEPTH = 32

export function isInState(place: Place | undefined): boolean {
  for (let depth = 0; place && depth <= MAX_PLACE_DEPTH; depth++, place = place.parent) {
    if (place === STORE) return true
  }
  return false
}

interface Parent {
  shape: Shape
  path: Path
  find?: (item: unknown) => number
}

/**
 * Finds objects in one state without searching it. `hints` tells where each object was last
 * written; a hint counts only if the very same object is still there, or elsewhere in that array.
 */
export function locator(
  hints: WeakMap<object, Place>,
  state: unknown,
): (value: object) => Path | undefined {
  let parents: Map<Place, Parent | undefined> | undefined

  const open = (place: Place): Parent | undefined => {
    parents ??= new Map()
    if (!parents.has(place)) {
      const above = place.parent === STORE ? undefined : open(place.parent!)
      const value = place.parent === STORE ? state : above && childOf(above.shape, place.key)
      const path = above ? [...above.path, place.key] : []
      parents.set(place, isObject(value) ? { shape: shapeOf(value), path } : undefined)
    }
    return parents.get(place)
  }

  return (value) => {
    if (value === state) return []
    const place = hints.get(value)
    const parent = place && place.parent !== STORE && open(place.parent!)
    if (!parent) return undefined
    let key: Key = place.key
    if (childOf(parent.shape, key) !== value) {
      if (parent.shape.kind !== 'array') return undefined
      key = (parent.find ??= finder(parent.shape.content))(value)
      if (key < 0) return undefined
    }
    return [...parent.path, key]
  }
}
