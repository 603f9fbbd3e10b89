// Notes where a change has put its objects, so that the next one can refer to them.

import { resultOf } from '../patch/patch.ts'
import { Contents, contentsOf } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import type { PlainTree, TreeSlot } from '../values/plain-tree.ts'
import { isLocatableText } from '../values/tags.ts'
import type { ObjectLocator } from './object-locator.ts'
import type { SplicedContainer } from './source-finder.ts'
import type { TooLargeValues } from './too-large.ts'
import type { Written } from './written.ts'

/** Gives whether each container that was edited had only one place. */
export function notePlaces(
  written: Written,
  objects: ObjectLocator,
  tooLarge: TooLargeValues,
): boolean {
  const { edited, set } = written.exact
  for (let at = 0; at < edited.length; at++) {
    const { edit, source, result, isShared } = edited[at]!
    objects.succeed(source, result)
    if (isShared) objects.share(result)
    for (let child = 0; child < edit.children.length; child++) {
      const value = resultOf(edit.children[child]![1])
      if (isLocatableText(value)) objects.putText(value, result)
    }
  }
  if (!tooLarge.isEmpty)
    for (const value of written.shrunk) objects.add(value, tooLarge.asLeaves(contentsOf), new Set())
  written.spliced?.forEach(({ source }, value) => objects.succeed(source.value, value))
  if (set.length > 0) notePlacesOfSet(written, objects, tooLarge)
  for (let at = 0; at < edited.length; at++) if (objects.isShared(edited[at]!.result)) return false
  return true
}

function notePlacesOfSet(written: Written, objects: ObjectLocator, tooLarge: TooLargeValues): void {
  const { edited, set } = written.exact
  const read = tooLarge.asLeaves((value) => {
    const spliced = written.splicedOf(value)
    return spliced ? withoutKept(spliced) : written.read(value)
  })
  const seen = new Set(written.references)
  edited.forEach(({ result }) => seen.add(result))
  const partsByTree = new Map<PlainTree, number[]>()
  const addPart = ({ tree, index }: TreeSlot): void => {
    if (!partsByTree.get(tree!)?.push(index)) partsByTree.set(tree!, [index])
  }
  const takePart = (value: object): TreeSlot | undefined => {
    const slot = written.slotInTree(value)
    if (slot) addPart(slot)
    return slot
  }

  for (let at = 0; at < set.length; at++) {
    const { value, parent, position } = set[at]!
    const slot = takePart(value)
    if (!parent) objects.putAsRoot(value)
    else if (slot) objects.putPart(slot, parent, position)
    else objects.put(value, parent, position)
    if (!slot) objects.add(value, read, seen, takePart)
  }
  // A guest can lead to a further tree, which this loop then comes to.
  for (const tree of partsByTree.keys())
    for (const guest of tree.guests) {
      objects.putGuest(guest, tree)
      if (guest.slot) addPart(guest.slot)
      else if (isObject(guest.value) && !takePart(guest.value))
        objects.add(guest.value, read, seen, takePart)
    }
  for (const [tree, parts] of partsByTree) if (parts.length > 1) objects.shareRepeated(tree, parts)
}

/** A spliced container has its source's lineage, in which the kept children have their place already. */
function withoutKept({
  contents: { kind, name, keys, values },
  added,
}: SplicedContainer): Contents {
  const only = (items: unknown[]): unknown[] => {
    const result = new Array<unknown>(items.length).fill(undefined)
    for (const position of added) result[position] = items[position]
    return result
  }
  return new Contents(kind, name, keys && only(keys), only(values))
}
