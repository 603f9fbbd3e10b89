import { contentsOf, membersOf } from '../../core/values/contents.ts'
import { isObject, readField } from '../../core/values/fields.ts'
import { isContainer, NULL_PROTOTYPE, shapeOf } from '../../core/values/shape.ts'
import { isFrozen } from '../history/shallow-copy.ts'

/** Slices lie no deeper than this in a root that is not frozen. */
const MAX_DEPTH = 3
/** This many of a slice's objects are taken to show what the app freezes. */
const SAMPLE = 500

type IsNew = (value: object) => boolean
type Freeze = (value: unknown) => void

/**
 * A recording does not say what was frozen. This freezes a state where the app's own one is. It
 * stops at an object that is not `isNew`, and looks into the app's state only as far as it gets.
 */
export function freezerLike(own: unknown, isNew: IsNew = () => true, depth = 0): Freeze {
  let freeze: Freeze | undefined
  return (value) => {
    if (!isObject(own) || depth > MAX_DEPTH || !isObject(value) || !isNew(value)) return
    freeze ??= makeFreezer(own, isNew, depth)
    if (isContainer(shapeOf(value))) freeze(value)
  }
}

function makeFreezer(own: object, isNew: IsNew, depth: number): Freeze {
  const contents = contentsOf(own)
  if (!contents) return () => {}
  const classes = isFrozen(own) ? frozenClassesIn(own) : undefined
  if (classes) return (value) => freezeDeeply(value, classes, isNew)
  const keys = contents.kind === 'object' ? (contents.keys as string[]) : []
  const freezers = keys
    .slice(0, 200)
    .map((key, at) => [key, freezerLike(contents.values[at], isNew, depth + 1)] as const)
  return (value) => {
    for (const [key, freeze] of freezers) freeze(readField(value as object, key))
    if (isFrozen(own)) Object.freeze(value)
  }
}

/**
 * The prototypes of the frozen instances in a slice; undefined unless its plain containers are all
 * frozen. Immer leaves instances alone, and most other helpers do not.
 */
function frozenClassesIn(slice: object): Set<unknown> | undefined {
  const classes = new Set<unknown>()
  const reached = new Set([slice])
  for (const value of reached) {
    if (!isFrozen(value)) {
      if (isPlainContainer(value)) return undefined
      continue
    }
    // Only an empty typed array can be frozen.
    if (!ArrayBuffer.isView(value)) classes.add(Object.getPrototypeOf(value))
    // A few children of each container, so that the sample gets into the rows of a long list.
    for (const member of objectsIn(value).slice(0, SAMPLE / 10))
      if (reached.size < SAMPLE) reached.add(member)
  }
  return classes
}

function freezeDeeply(root: unknown, classes: Set<unknown>, isNew: IsNew): void {
  const pending = [root].filter(isObject)
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (!isNew(value) || isFrozen(value)) continue
    if (!isPlainContainer(value) && !classes.has(Object.getPrototypeOf(value))) continue
    Object.freeze(value)
    for (const member of objectsIn(value)) pending.push(member)
  }
}

function isPlainContainer(value: object): boolean {
  const shape = shapeOf(value)
  return isContainer(shape) && (shape.name === undefined || shape.name === NULL_PROTOTYPE)
}

function objectsIn(value: object): object[] {
  const contents = contentsOf(value)
  return contents ? membersOf(contents).filter(isObject) : []
}
