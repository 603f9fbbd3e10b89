import type { Reviver } from '../values/decode.ts'
import type { Encoder } from '../values/encode.ts'
import { expect, isCount, isFields } from '../values/expect.ts'
import { childOf, isKey, type Key, type PathLink } from '../values/path.ts'
import { secretTestFor } from '../values/secret-keys.ts'
import type { Redact } from '../values/secrets.ts'
import { containerKinds, type Shape, shapeOf } from '../values/shape.ts'
import { decodeSplice, spliceText } from '../values/splice.ts'
import { applyPatch, type DraftOptions } from './draft.ts'
import { type Edit, MAX_PATCH_DEPTH, type Patch } from './patch.ts'

// A replacement is `[value]`, or `[source, edit]` for what that edit makes of that value.
// `[source, edit, 1]` is the edit of what was in this place, whose result gets an ordinal.
// An edit is `{ KIND: [key, patch, …], "-": removed, "~": splice }`,
// where KIND is the first letter of the kind.
const openings = { object: '{"o":[', array: '{"a":[', map: '{"m":[', set: '{"s":[' }

/** Whether a child is a secret can depend on its siblings, which a patch does not have. */
export interface Secrets {
  redact: Redact
  /** The value that the patch leads to. */
  result: unknown
}

/** Writes a patch for the value at `link`. */
export function encodePatch(
  patch: Patch,
  link: PathLink,
  encoder: Encoder,
  secrets: Secrets | undefined,
): string {
  if (patch.op === 'set') {
    const { value, derived } = patch
    if (!derived) return `[${encoder.encode(value, link.parent, link.key)}]`
    const source = encoder.encode(derived.source)
    const edit = encodePatch(derived.edit, link, encoder, secrets)
    encoder.numbering.add(value)
    return `[${source},${edit}${derived.isInPlace ? ',1' : ''}]`
  }
  const childText = secrets && secretWriter(link, encoder, secrets)
  let children = ''
  for (let at = 0; at < patch.children.length; at++) {
    const { 0: key, 1: child } = patch.children[at]!
    // Only the tests for secrets ask for the way to a value.
    const text = childText ? childText(key, child) : encodePatch(child, link, encoder, undefined)
    children += `${at > 0 ? ',' : ''}${encoder.keyText(key)},${text}`
  }
  return openings[patch.kind] + children + closingOf(patch, encoder)
}

function closingOf({ removed, splice, order }: Edit, encoder: Encoder): string {
  const moves = splice ?? order
  if (!removed && !moves) return ']}'
  let text = ']'
  if (removed) text += `,"-":[${removed.map(encoder.keyText, encoder).join()}]`
  if (moves) text += `,"~":${spliceText(moves)}`
  return `${text}}`
}

/** Makes the function that writes the patch of one child, or hides the child if it is a secret. */
function secretWriter(
  link: PathLink,
  encoder: Encoder,
  { redact, result }: Secrets,
): (key: Key, patch: Patch) => string {
  const own = shapeOf(result as object)
  const shape: Shape = own.kind === 'set' ? { kind: 'array', content: [...own.content] } : own
  const isSecret = secretTestFor(shape, link, redact)
  return (key, patch) => {
    const child = patch.op === 'set' ? patch.value : childOf(shape, key)
    return isSecret(key)
      ? `[${encoder.secret(child, key)}]`
      : encodePatch(patch, { parent: link, key }, encoder, { redact, result: child })
  }
}

/** Reads and checks a patch from parsed JSON. `options` are for making its derived values. */
export function decodePatch(
  json: unknown,
  decoder: Reviver,
  options?: DraftOptions,
  depth = 0,
): Patch {
  if (Array.isArray(json) && json.length === 1) return { op: 'set', value: decoder.revive(json[0]) }
  if (Array.isArray(json) && isFields(json[1]) && json.length === (json[2] === 1 ? 3 : 2)) {
    const source = decoder.revive(json[0])
    const edit = decodePatch(json[1], decoder, options, depth) as Edit
    const value = decoder.count(applyPatch(source, edit, options))
    return json.length === 3 ? { ...edit, result: value } : { op: 'set', value }
  }
  expect(isFields(json) && depth <= MAX_PATCH_DEPTH, 'a patch')
  const kind = containerKinds.find((known) => known[0]! in json)
  const flat = kind && json[kind[0]!]
  expect(kind && Array.isArray(flat) && flat.length % 2 === 0, 'a patch to list keys and patches')
  const byPosition = kind === 'array' || kind === 'set'

  const children = new Array<[Key, Patch]>(flat.length / 2)
  for (let at = 0; at < flat.length; at += 2) {
    const key: unknown = flat[at]
    expect(isKey(key) && (!byPosition || isCount(key)), 'a key in a patch')
    children[at / 2] = [key, decodePatch(flat[at + 1], decoder, options, depth + 1)]
  }
  const edit: Edit = { op: 'edit', kind, children }
  const { '-': removed, '~': splice } = json
  if (removed !== undefined) {
    expect(Array.isArray(removed) && removed.every(isKey), 'a list of removed keys')
    edit.removed = removed
  }
  if (splice !== undefined)
    edit[byPosition ? 'splice' : 'order'] = decodeSplice(splice, byPosition ? children.length : 0)
  return edit
}
