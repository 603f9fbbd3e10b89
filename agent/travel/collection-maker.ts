// Each state of a recording has its own copy of a table. Made anew for each, an Immutable.js
// collection would share nothing with the last, where the app's own shared nearly all.

import { middleOf } from '../../core/patch/middle.ts'
import { alignKeys } from '../../core/patch/align-keys.ts'
import type { Edit } from '../../core/patch/patch.ts'
import { slideOf } from '../../core/patch/slide.ts'
import { type Contents, contentsOf } from '../../core/values/contents.ts'
import { isSameCopy } from '../history/shallow-copy.ts'

/** The methods of a List, a Map and an OrderedMap that are used here. */
interface Collection {
  set(key: unknown, value: unknown): Collection
  remove(key: unknown): Collection
  slice(start: number, end: number): Collection
}

interface Made {
  collection: Collection
  contents: Contents
}

/** A narrower one takes little memory by itself. */
const WIDE = 64
const MOST_REMEMBERED = 8
const MOST_CHANGED_SHARE = 1 / 4

/** Makes a wide Immutable.js collection by editing one that it has made before, where one is near. */
export class CollectionMaker {
  /** The latest comes first. */
  private made: Made[] = []

  /**
   * `items` is a list, Set or Map with the revived children of what was `recorded`. `makeAnew` gives
   * undefined if the app has no Immutable.js.
   */
  make(recorded: Contents, items: object, makeAnew: () => unknown): unknown {
    const { kind, name, values } = recorded
    const edit = kind === 'map' ? editedMap : name === 'Immutable.List' && editedList
    if (!edit || values.length < WIDE) return makeAnew()
    const contents = { ...contentsOf(items)!, name }
    for (const source of this.made) {
      const edited = source.contents.name === name && edit(source, contents)
      // An equal one has to be another object. An edit cannot reorder keys, or put -0 for 0.
      if (edited && edited !== source.collection && isSameCopy(contentsOf(edited)!, contents))
        return this.remember(edited, contents, source)
    }
    const collection = makeAnew() as Collection | undefined
    return collection && this.remember(collection, contents)
  }

  private remember(collection: Collection, contents: Contents, source?: Made): Collection {
    const others = this.made.filter((it) => it !== source)
    this.made = [{ collection, contents }, ...others].slice(0, MOST_REMEMBERED)
    return collection
  }
}

function editedMap({ collection, contents: old }: Made, now: Contents): Collection | undefined {
  const edit: Edit = { op: 'edit', kind: 'map', children: [] }
  const changed = alignKeys(edit, old, now).filter((_, at) => at % 2 === 0)
  const { removed = [] } = edit
  if (changed.length + removed.length > now.values.length * MOST_CHANGED_SHARE) return undefined
  const kept = removed.reduce((map: Collection, key) => map.remove(key), collection)
  return withChanges(kept, changed, now)
}

/** For a list that is edited in place, grows or shrinks at its end, or drops items at its start. */
function editedList({ collection, contents: old }: Made, now: Contents): Collection | undefined {
  const { values } = now
  const middle = middleOf(old.values, values)
  const slide = middle.start === 0 ? slideOf(old.values, values, middle) : undefined
  const dropped = slide?.from ?? 0
  const changed: number[] = []
  for (let at = 0; at < values.length; at++) {
    const oldAt = dropped + at
    if (oldAt >= old.values.length || !Object.is(values[at], old.values[oldAt])) changed.push(at)
  }
  if (changed.length > values.length * MOST_CHANGED_SHARE) return undefined
  return withChanges(collection.slice(dropped, dropped + values.length), changed, now)
}

function withChanges(collection: Collection, positions: number[], now: Contents): Collection {
  const { keys, values } = now
  return positions.reduce((it, at) => it.set(keys ? keys[at] : at, values[at]), collection)
}
