import { makePatch } from '../patch/make-patch.ts'
import type { Command } from '../protocol.ts'
import { parseLiteral } from '../text/literal.ts'
import { toSource } from '../text/source.ts'
import { encode } from '../values/encode.ts'
import { isEqual } from '../values/equal.ts'
import { hasOwn, isObject, writeField } from '../values/fields.ts'
import { type Path, valueAt } from '../values/path.ts'
import { isPlainObject } from '../values/shape.ts'

/**
 * The command that makes a text the value at a path of the newest state. A text cannot hold a class,
 * a function, a secret or sharing, so the app is told what differs from the text of its present
 * value, and keeps the rest.
 */
export function editCommand(newest: unknown, path: Path, text: string): Command {
  const typed = parseLiteral(text)
  const command = { type: 'edit', path, value: encode(typed) } as const
  const present = valueAt(newest, path)
  if (!isObject(present)) return command
  const written = parseLiteral(toSource(present))
  const patch = makePatch(written, withEqualItems(written, typed), { isEqual })
  return { ...command, patch: encode(patch) }
}

/** Gives the lists in a value the old items in place of equal ones, so that a patch follows each. */
function withEqualItems(old: unknown, value: unknown): unknown {
  if (isPlainObject(old) && isPlainObject(value))
    for (const key of Object.keys(value).filter((key) => hasOwn(old, key)))
      writeField(value, key, withEqualItems(old[key], value[key]))
  if (!Array.isArray(old) || !Array.isArray(value)) return value

  const byText = new Map<string, unknown[]>()
  old.forEach((item) => {
    const text = encode(item)
    if (!byText.get(text)?.push(item)) byText.set(text, [item])
  })
  const isInPlace = (at: number): boolean => at in old && isEqual(old[at], value[at])
  // First those that have not moved, as several items may read alike.
  const staying = new Set(old.filter((_, at) => isInPlace(at)))
  return value.map((item, at) => {
    if (old.length === value.length && isInPlace(at)) return old[at]
    const equal = byText.get(encode(item)) ?? []
    const free = equal.findIndex((it) => old.length !== value.length || !staying.has(it))
    return free < 0 ? item : equal.splice(free, 1)[0]
  })
}
