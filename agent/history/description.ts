import { type Contents, contentsOf, isSameList, membersOf } from '../../core/values/contents.ts'
import { decode } from '../../core/values/decode.ts'
import { Encoder } from '../../core/values/encode.ts'
import { isEqual, isSameSurface } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { containerWith } from '../../core/values/fill.ts'
import { type Shape, shapeOf } from '../../core/values/shape.ts'
import { withClassName, withShape } from '../../core/values/stand-in.ts'

/** Ends the walk where getters make up new objects without end. */
const MAX_PARTS = 200_000

/** An object as it was, one level deep. */
export interface Part {
  value: object
  /** If there are `contents`, it tells only what lies beside them. */
  shape: Shape
  contents: Contents | undefined
}

/**
 * The copy of a value that is recorded whole and is no Date or buffer, such as a moment or a DOM node.
 * It lists each object within, and makes a stand-in of them only when one is asked for.
 */
export class Description {
  readonly kind = 'whole'
  readonly isReal = false
  /** The value itself comes first. */
  readonly parts: Part[]
  private standIn: object | undefined = undefined

  constructor(root: object, shape: Shape) {
    const parts = [partOf(root, shape)]
    const reached = new Set([root])
    // An error's fields can lead to a whole HTTP client, so they are kept as they are.
    for (const { contents } of shape.kind === 'error' ? [] : parts)
      for (const member of contents ? membersOf(contents) : []) {
        if (!isObject(member) || reached.has(member) || parts.length === MAX_PARTS) continue
        reached.add(member)
        parts.push(partOf(member, shapeOf(member)))
      }
    this.parts = parts
  }

  /** How many objects it has. */
  get width(): number {
    return this.parts.length
  }

  /** An object that is recorded as the value was. */
  get value(): object {
    return (this.standIn ??= this.newStandIn())
  }

  describes(value: object): boolean {
    const isUntouched = this.parts.every((part, at) => isAsItWas(at ? part.value : value, part))
    // An object within it may have been replaced by an equal one.
    return isUntouched || isEqual(this.value, value)
  }

  private newStandIn(): object {
    const { value, shape } = this.parts[0]!
    const described = shape.kind === 'error' ? shape : this.decodedShape(value, shape)
    return withShape(described, withClassName({}, shape.name ?? 'Object'))
  }

  private decodedShape(root: object, shape: Shape): Shape {
    const parts = new Map(this.parts.map((part) => [part.value, part]))
    const asItWas = (value: object): object => {
      const part = parts.get(value)
      return part ? withShape(formerShape(part)) : value
    }
    const decoded = decode(new Encoder({ asItWas }).encode(root))
    // `redact` goes by the names of private fields too, so the copy has to have them.
    const privateNames = 'privateNames' in shape ? shape.privateNames : undefined
    return { ...shapeOf(decoded as object), privateNames } as Shape
  }
}

function partOf(value: object, shape: Shape): Part {
  if (shape.kind === 'date') shape = { ...shape, content: new Date(+shape.content) }
  if (shape.kind === 'binary') shape = { ...shape, content: shape.content.slice() }
  return { value, shape, contents: childrenIn(value, shape) }
}

function childrenIn(value: object, shape: Shape): Contents | undefined {
  const hasFields = shape.kind === 'readable' || shape.kind === 'error'
  return contentsOf(value, hasFields ? { kind: 'object', content: shape.content } : shape)
}

function isAsItWas(value: object, { shape, contents }: Part): boolean {
  const now = shapeOf(value)
  if (!isSameSurface(shape, now)) return false
  const children = childrenIn(value, now)
  return (
    isSameList(contents?.keys, children?.keys) && isSameList(contents?.values, children?.values)
  )
}

function formerShape({ shape, contents }: Part): Shape {
  return contents ? ({ ...shape, content: containerWith(contents) } as Shape) : shape
}
