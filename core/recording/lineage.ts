import type { TreeFinder, TreeSlot } from '../values/plain-tree.ts'

/**
 * An object together with the edited copies that took its place. A row's lineage knows the lineage
 * of its list, so the row can be found after any number of edits to the list.
 */
export interface Lineage {
  /** The number of the `ObjectLocator` that made it. */
  locator: number
  /** The containers that it was put in, and where. It may have left them since. */
  parents: Parent[]
  /** It was put in a second place at some time. */
  isShared: boolean
  /** It has more than one object. An old one may come back beside its successor. */
  isEdited: boolean
  /** It was put in more containers than `parents` lists. */
  hasMoreParents: boolean
}

export interface Parent {
  lineage: Lineage
  /** Only a hint, as an edit of the container may have moved the object. */
  position: number
}

export const MAX_PARENTS = 8

export function newLineage(locator: number, parents: Parent[]): Lineage {
  return { locator, parents, isShared: false, isEdited: false, hasMoreParents: false }
}

export function addParent(child: Lineage, container: Lineage, position: number): void {
  if (child.isEdited) child.isShared = true
  const known = child.parents.find((it) => it.lineage === container)
  if (known) known.position = position
  else if (child.parents.length < MAX_PARENTS) child.parents.push({ lineage: container, position })
  else child.hasMoreParents = true
}

/** An object's slot also has its lineage for the first locator that met it. */
export interface LineageSlot extends TreeSlot {
  lineage: Lineage | undefined
}

export interface Slots extends TreeFinder {
  slotOf(value: object): LineageSlot | undefined
  makeSlot(value: object): LineageSlot
}
