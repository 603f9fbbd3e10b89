import { finder } from '../patch/finder.ts'
import type { Contents, ContentsReader } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { keepHiddenClass } from '../values/hidden-classes.ts'
import type { Key, Path } from '../values/path.ts'
import { type Lineage, MAX_PARENTS } from './lineage.ts'
import { stepTo } from '../values/reference.ts'
import { SmallMap } from '../values/small-map.ts'

/** What a search needs of the `ObjectLocator`. */
interface Places {
  has(value: object): boolean
  lookUp(value: unknown): Lineage | undefined
  put(value: object, parent: object, position: number): void
  publicMembers(contents: Contents | undefined): unknown[]
}

/** One place of a value in a state. */
interface Occurrence {
  value: unknown
  /** Undefined at the root, whose `step` means nothing. */
  parent: Occurrence | undefined
  step: Key
  opened: Opened | undefined
}

interface Opened {
  contents: Contents | undefined
  members: unknown[]
  find: (member: unknown) => number
  byLineage: Map<Lineage | undefined, number[]> | undefined
}

/** A deeper or circular chain of parents is given up for a search of the whole state. */
const MAX_DEPTH = 64

/** Finds values in one state, by following the lineages of their containers up to its root. */
export class PlaceSearch {
  private readonly places: Places
  private readonly root: Occurrence
  private readonly read: ContentsReader
  /** For each lineage, one place of each of its objects. An object can have countless paths. */
  private readonly found = new Map<Lineage, Occurrence[] | undefined>()
  private everywhere: Map<unknown, Occurrence> | undefined = undefined
  /** Whether some chain of parents could not be followed to its end. */
  private mayHaveMissed = false

  constructor(places: Places, state: object, read: ContentsReader) {
    this.places = places
    this.root = { value: state, parent: undefined, step: '', opened: undefined }
    this.read = read
  }

  pathTo(value: object, lineage: Lineage): Path | undefined {
    if (lineage.parents.length > MAX_PARENTS / 2) this.dropFormerParents(lineage)
    for (const { lineage: container, position: hint } of lineage.parents) {
      for (const parent of this.occurrencesOf(container, 0)) {
        const { members, find } = this.open(parent)
        const position = members[hint] === value ? hint : find(value)
        if (position >= 0) return pathOf(this.childAt(parent, position))
      }
    }
    if (!this.mayHaveMissed && !lineage.hasMoreParents) return undefined
    const occurrence = (this.everywhere ??= this.searchEverywhere()).get(value)
    if (!occurrence) return undefined
    // The next look-up finds it at once, in place of the parent that has been listed longest.
    if (lineage.hasMoreParents) lineage.parents.shift()
    this.places.put(value, occurrence.parent!.value as object, 0)
    return pathOf(occurrence)
  }

  /** The path to a text, if one of these containers has it. */
  pathIn(containers: Lineage[], text: string): Path | undefined {
    for (const container of containers)
      for (const parent of this.occurrencesOf(container, 0)) {
        const position = this.open(parent).find(text)
        if (position >= 0) return pathOf(this.childAt(parent, position))
      }
    return undefined
  }

  /** What the containers of a lineage hold, if any is in the state. */
  heldBy(container: Lineage): unknown[] {
    return this.occurrencesOf(container, 0).flatMap((it) => this.open(it).members)
  }

  private open(occurrence: Occurrence): Opened {
    if (occurrence.opened) return occurrence.opened
    const contents = this.read(occurrence.value as object)
    const members = this.places.publicMembers(contents)
    return (occurrence.opened = { contents, members, find: finder(members), byLineage: undefined })
  }

  private childAt(parent: Occurrence, position: number): Occurrence {
    const { contents, members } = this.open(parent)
    return {
      value: members[position],
      parent,
      step: stepTo(contents!, position),
      opened: undefined,
    }
  }

  private positionsOf(lineage: Lineage, opened: Opened, hint: number): number[] {
    const lineageAt = (position: number): Lineage | undefined =>
      this.places.lookUp(opened.members[position])
    if (!lineage.isShared && lineageAt(hint) === lineage) return [hint]
    opened.byLineage ??= groupPositions(opened.members.length, lineageAt)
    return opened.byLineage.get(lineage) ?? []
  }

  private occurrencesOf(lineage: Lineage, depth: number): Occurrence[] {
    const { found, root } = this
    const known = found.get(lineage)
    if (known) return known
    const all = this.places.lookUp(root.value) === lineage ? [root] : []
    this.mayHaveMissed ||= lineage.hasMoreParents
    if (found.has(lineage) || depth > MAX_DEPTH) {
      this.mayHaveMissed = true
      return all
    }
    found.set(lineage, undefined)
    const seen = new SmallMap<unknown, true>()
    for (const { lineage: container, position: hint } of lineage.parents)
      for (const parent of this.occurrencesOf(container, depth + 1))
        for (const position of this.positionsOf(lineage, this.open(parent), hint)) {
          const value = parent.opened!.members[position]
          if (!seen.has(value)) all.push(this.childAt(parent, position))
          seen.set(value, true)
        }
    found.set(lineage, all)
    return all
  }

  /** Makes room for the parents to come. One that returns to the state is walked again. */
  private dropFormerParents(lineage: Lineage): void {
    const present = lineage.parents.filter((it) => this.occurrencesOf(it.lineage, 0).length > 0)
    if (!this.mayHaveMissed) lineage.parents = present
  }

  private searchEverywhere(): Map<unknown, Occurrence> {
    const all = new Map([[this.root.value, this.root]])
    for (const parent of all.values())
      for (const [position, member] of this.open(parent).members.entries())
        if (isObject(member) && this.places.has(member) && !all.has(member))
          all.set(member, this.childAt(parent, position))
    return all
  }
}

keepHiddenClass(PlaceSearch)

function groupPositions<Group>(
  count: number,
  groupOf: (position: number) => Group,
): Map<Group, number[]> {
  const groups = new Map<Group, number[]>()
  for (let position = 0; position < count; position++) {
    const group = groupOf(position)
    if (!groups.get(group)?.push(position)) groups.set(group, [position])
  }
  return groups
}

function pathOf(occurrence: Occurrence): Path {
  const path: Key[] = []
  for (let at = occurrence; at.parent; at = at.parent) path.push(at.step)
  return path.reverse()
}
