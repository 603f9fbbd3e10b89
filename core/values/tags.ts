/**
 * Plain JSON is written as itself. Any other value is `{ "$r": tag, "v": payload }`, with
 * `"name"` for its class; docs/recording-format.md lists the tags.
 */
export const TAG = '$r'

/** Strings from this length on are written once and then referred to, like objects. */
export const SHARED_STRING_LENGTH = 256

const MAX_REPEATED_LENGTH = 2000

/** Whether a value is a string of such a length that its place in the state is noted. */
export function isLocatableText(value: unknown): value is string {
  return typeof value === 'string' && value.length > MAX_REPEATED_LENGTH
}

export interface TagNotes {
  text?: string
  id?: string
  subclass?: string
}

/** A reference to the value that has this ordinal. */
export function sameText(ordinal: number): string {
  return `{"${TAG}":"same","v":${ordinal}}`
}

/** What `JSON.stringify` makes the text of a tagged value from. */
export function taggedJson(tag: string, payload?: unknown, name?: string): object {
  return { $r: tag, name, v: payload }
}

/** The text of a tagged value up to its payload, which a `}` is to follow. */
export function taggedOpening(tag: string, name?: string, notes?: TagNotes): string {
  return `${tagged(tag, undefined, name, notes).slice(0, -1)},"v":`
}

export function tagged(tag: string, payload?: unknown, name?: string, notes?: TagNotes): string {
  return JSON.stringify({ [TAG]: tag, name, ...notes, v: payload })
}
