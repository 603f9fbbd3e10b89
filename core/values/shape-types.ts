import type { Fields } from './fields.ts'
import type { Opaque } from './opaque.ts'

/** `name` is the class name; a plain object, array, Map or Set has none. */
export type ContainerShape = { name?: string } & (
  | { kind: 'object'; content: Fields }
  | { kind: 'array'; content: unknown[] }
  | { kind: 'map'; content: Map<unknown, unknown> }
  | { kind: 'set'; content: Set<unknown> }
)

/** What a value is, and what it holds. `shapeOf` gives it; CONTRIBUTING.md tells how to add one. */
export type Shape =
  | ContainerShape
  | { kind: 'error'; name: string; id?: string; content: Fields }
  | { kind: 'date'; name?: string; content: Date }
  | { kind: 'regexp'; name?: string; content: RegExp }
  // `name` is that of the built-in class; `subclass`, such as Buffer, extends it.
  | { kind: 'binary'; name: string; subclass?: string; content: Uint8Array }
  | { kind: 'opaque'; name?: string; content: Opaque; privateNames?: string[] }
  | ReadableShape

/** An object that is more than its fields, such as a File or a Decimal. It is recorded whole. */
export interface ReadableShape {
  kind: 'readable'
  name: string
  /** Its value as people read it: `19.99`. */
  text?: string
  /** Tells it from another that looks alike. Set where the text and the fields do not say all. */
  id?: string
  content: Fields
  /** In the app: the private fields from which the text may be made. */
  privateNames?: string[]
}
