import { type Contents, firstDifference } from '../values/contents.ts'
import { isIndexKey } from '../values/fields.ts'
import type { Key } from '../values/path.ts'
import { NEW } from '../values/splice.ts'
import { align, type Alignment } from './align.ts'
import { finder } from './finder.ts'
import type { Edit } from './patch.ts'

/**
 * Matches the children of two objects or Maps by key. It notes in the edit which keys went, and
 * the order of the rest if removing and appending does not give it.
 */
export function alignKeys(edit: Edit, old: Contents, now: Contents): Alignment['changed'] {
  const oldKeys = old.keys as Key[]
  const keys = now.keys as Key[]
  const start = keys === oldKeys ? keys.length : firstDifference(keys, oldKeys)
  const changed = changedInPlace(old.values, now.values, start)
  if (start === keys.length && start === oldKeys.length) {
    // The keys are the same. Sharing their list saves memory, as the history keeps both contents.
    now.keys = oldKeys
    return changed
  }
  return changed.concat(alignRest(edit, old, now, start))
}

function changedInPlace(before: unknown[], after: unknown[], end: number): Alignment['changed'] {
  let at = firstDifference(before, after, 0, end)
  if (at === end) return []
  const changed = [at, at]
  while ((at = firstDifference(before, after, at + 1, end)) < end) changed.push(at, at)
  return changed
}

/** For the keys from `start` on, where they first differ. */
function alignRest(edit: Edit, old: Contents, now: Contents, start: number): Alignment['changed'] {
  const oldKeys = old.keys as Key[]
  const keys = now.keys as Key[]
  const changed: Alignment['changed'] = []
  const find = finder(oldKeys, start)
  const isKept = new Uint8Array(oldKeys.length)
  const added: Key[] = []
  let isInOrder = true
  for (let at = start, next = start; at < keys.length; at++) {
    const key = keys[at]!
    const source = oldKeys[next] === key ? next : find(key)
    if (source < 0) added.push(key)
    else {
      isKept[source] = 1
      isInOrder &&= source >= next && added.length === 0
      next = source + 1
    }
    if (source < 0) changed.push(at, NEW)
    else if (!Object.is(old.values[source], now.values[at])) changed.push(at, source)
  }

  const removed: Key[] = []
  for (let at = start; at < oldKeys.length; at++) if (!isKept[at]) removed.push(oldKeys[at]!)
  if (removed.length > 0) edit.removed = removed
  if (isInOrder) return changed
  const natural = oldKeys.filter((_, position) => position < start || isKept[position])
  const ordered = (list: Key[]): Key[] =>
    edit.kind === 'map' ? list : list.filter((key) => !isIndexKey(key))
  const { splice } = align(ordered(natural.concat(added)), ordered(keys), true)
  if (splice) edit.order = splice
  return changed
}
