import type { styleText } from 'node:util'

type Style = Parameters<typeof styleText>[0]

/** Text of an app's goes through `printable` first, or a line break in it would start a row. */
export type Cell = string | [text: string, style: Style]

/** What a command has to say, for a script and for a person. */
export interface Answer {
  /** An `undefined` in it is printed with its tag, so pass optional fields through `definedFields`. */
  json: unknown
  rows(): Cell[][]
  /** What the JSON has no field for: why something is missing, or how to read it. */
  notes?: string[]
}
