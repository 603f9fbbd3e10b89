import { hasSameId } from '../patch/align.ts'
import { makePatch } from '../patch/make-patch.ts'
import type { Patch } from '../patch/patch.ts'
import type { Command } from '../protocol.ts'
import { parseLiteral } from '../text/literal.ts'
import { describePath } from '../text/path.ts'
import { toSource } from '../text/source.ts'
import { TextError } from '../text/text-error.ts'
import { encode } from '../values/encode.ts'
import { isEqual } from '../values/equal.ts'
import { isObject } from '../values/fields.ts'
import { childOf, childrenOf, type Path, valueAt } from '../values/path.ts'
import { findPlaceholder } from '../values/placeholder.ts'
import { shapeOf } from '../values/shape.ts'

/**
 * The command that makes a text the value at a path of the newest state. A text cannot hold a class,
 * a function, a secret or sharing, so the app is told what differs from the text of its present
 * value, and keeps the rest. Throws a `TextError`.
 */
export function editCommand(newest: unknown, path: Path, text: string): Command {
  const command = { type: 'edit', path, value: encode(parseLiteral(text)) } as const
  const present = valueAt(newest, path)
  if (!isObject(present)) return command
  const source = toSource(present)
  const isNote = (comment: string): boolean => source.includes(comment)
  const [before, after] = [parseLiteral(source, isNote), parseLiteral(text, isNote)]
  const unmatched = new Set<unknown>()
  matchItems(before, after, unmatched)
  const patch = makePatch(before, after, { isEqual, isKnown: (value) => unmatched.has(value) })
  return { ...command, patch: encode(patch && forApp(patch, path, text)) }
}

/**
 * Pairs the items of each list in `after` with those of `before`. An equal item is replaced by the
 * old one, which a patch follows. One that may be a change of any of several is left `unmatched`,
 * and so never gets the secrets of another.
 */
function matchItems(before: unknown, after: unknown, unmatched: Set<unknown>): void {
  if (!isObject(before) || !isObject(after)) return
  const [old, now] = [shapeOf(before), shapeOf(after)]
  if (old.kind === 'array' && now.kind === 'array') matchList(old.content, now.content, unmatched)
  else if (old.kind === 'set' && now.kind === 'set') {
    const items = [...now.content]
    matchList([...old.content], items, unmatched)
    now.content.clear()
    for (const item of items) now.content.add(item)
  } else for (const [key, child] of childrenOf(now)) matchItems(childOf(old, key), child, unmatched)
}

function matchList(old: unknown[], items: unknown[], unmatched: Set<unknown>): void {
  const free = new Set(old.filter(isObject))
  const byText = new Map<string, object[]>()
  for (const item of free) {
    const text = encode(item)
    if (!byText.get(text)?.push(item)) byText.set(text, [item])
  }
  const changed: object[] = []
  for (const [at, item] of items.entries()) {
    if (!isObject(item)) continue
    const equals = (byText.get(encode(item)) ?? []).filter((it) => free.has(it))
    const equal = equals.find((it) => it === old[at]) ?? equals[0]
    if (equal) free.delete((items[at] = equal))
    else changed.push(item)
  }
  const isOnlyChange = changed.length === 1 && free.size === 1 && old.length === items.length
  for (const item of changed) {
    const partner = isOnlyChange
      ? old[items.indexOf(item)]
      : [...free].find((it) => hasSameId(it, item))
    if (isObject(partner) && free.has(partner)) matchItems(partner, item, unmatched)
    else unmatched.add(item)
  }
}

/** Throws if the patch sets what the text has only a note of. */
function forApp(patch: Patch, path: Path, text: string): Patch {
  if (patch.op === 'edit') {
    const children = patch.children.map(([key, child]): [typeof key, Patch] => [
      key,
      forApp(child, [...path, key], text),
    ])
    return { ...patch, children, result: undefined }
  }
  const placeholder = findPlaceholder(patch.value)
  if (!placeholder) return patch
  throw new TextError(
    `Retrace cannot tell which of the app's values ${describePath([...path, ...placeholder.path])} is. Change one row at a time, or write the value in place of its comment`,
    text,
    Math.max(0, text.indexOf('/*')),
  )
}
