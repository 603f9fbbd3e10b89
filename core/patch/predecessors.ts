import type { Contents, ContentsReader } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { isLocatableText } from '../values/tags.ts'
import { middleOf } from './middle.ts'

const MOST_VALUES = 300
const MOST_PER_CONTAINER = 32

/**
 * For the new objects and long texts of a state, what the state before had in their place. It is a
 * guess, and a quick one: it matches no moved items, and of a large change it has only the first.
 */
export function predecessors(
  before: unknown,
  after: unknown,
  recorded: ContentsReader,
  read: ContentsReader,
): Map<unknown, unknown> {
  const found = new Map<unknown, unknown>()
  if (before !== after) found.set(after, before)
  for (const [value, predecessor] of found) {
    if (found.size > MOST_VALUES) break
    if (!isObject(value) || !isObject(predecessor)) continue
    const old = recorded(predecessor)
    const now = old && read(value)
    for (const [child, oldChild] of now ? changedChildren(old, now) : [])
      if ((isObject(child) || isLocatableText(child)) && !found.has(child))
        found.set(child, oldChild)
  }
  return found
}

function changedChildren(old: Contents, now: Contents): [child: unknown, oldChild: unknown][] {
  const changed: [unknown, unknown][] = []
  const { start, newEnd } = middleOf(old.values, now.values)
  for (let at = start, looks = 0; at < newEnd && looks < MOST_PER_CONTAINER; at++) {
    const key = now.keys?.[at]
    const from = key === old.keys?.[at] ? at : (old.keys?.indexOf(key) ?? at)
    const hasChanged = !Object.is(old.values[from], now.values[at])
    if (hasChanged) changed.push([now.values[at], old.values[from]])
    if (hasChanged || from !== at) looks++
  }
  return changed
}
