import { finder } from '../patch/finder.ts'
import type { Contents, ContentsReader } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import { keepHiddenClass } from '../values/hidden-classes.ts'
import type { Key, Path } from '../values/path.ts'
import { type Lineage, MAX_PARENTS, type Parent } from './lineage.ts'
import { stepTo } from '../values/reference.ts'
import { SmallMap } from '../values/small-map.ts'

/** What a search needs of the `ObjectLocator`. */
interface Places {
  has(value: object): boolean
  lookUp(value: unknown): Lineage | undefined
  peek(value: unknown): Lineage | undefined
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
  /** How often it has been searched for a lineage, one member after another. */
  scans: number
  byLineage: Map<Lineage | undefined, number[]> | undefined
}

type PositionTest = (position: number) => boolean

/** One way to follow lineages. */
interface Pass {
  /** Without it, an object is looked for only near the position that it was last known to have. */
  isThorough: boolean
  /** For each lineage, one place of each of its objects. An object can have countless paths. */
  found: Map<Lineage, Occurrence[] | undefined>
}

/** A deeper or circular chain of parents is given up for a search of the whole state. */
const MAX_DEPTH = 64
/** Grouping a container's members by lineage takes about as long as this many scans. */
const MOST_SCANS = 8
/** Most edits of a list move a row by fewer positions than this. */
const NEAR = 20

/** Finds values in one state, by following the lineages of their containers up to its root. */
export class PlaceSearch {
  private readonly places: Places
  private readonly root: Occurrence
  private readonly read: ContentsReader
  private readonly quick: Pass = { isThorough: false, found: new Map() }
  private thoroughPass: Pass | undefined = undefined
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
    const path = this.pathWithin(lineage.parents, value)
    if (path || (!this.mayHaveMissed && !lineage.hasMoreParents)) return path
    const occurrence = (this.everywhere ??= this.searchEverywhere()).get(value)
    if (!occurrence) return undefined
    // The next look-up finds it at once, in place of the parent that has been listed longest.
    if (lineage.hasMoreParents) lineage.parents.shift()
    this.places.put(value, occurrence.parent!.value as object, 0)
    return pathOf(occurrence)
  }

  /** The path to a text, if one of these containers has it. */
  pathIn(containers: Lineage[], text: string): Path | undefined {
    return this.pathWithin(
      containers.map((lineage) => ({ lineage, position: 0 })),
      text,
    )
  }

  /** What the containers of a lineage hold, if any is in the state. */
  heldBy(container: Lineage): unknown[] {
    return this.occurrencesOf(container, this.thorough).flatMap((it) => this.open(it).members)
  }

  private get thorough(): Pass {
    return (this.thoroughPass ??= { isThorough: true, found: new Map() })
  }

  private pathWithin(parents: Parent[], value: unknown): Path | undefined {
    const found =
      this.findWithin(parents, value, this.quick) ?? this.findWithin(parents, value, this.thorough)
    return found && pathOf(found)
  }

  private findWithin(parents: Parent[], value: unknown, pass: Pass): Occurrence | undefined {
    for (const { lineage: container, position: hint } of parents)
      for (const parent of this.occurrencesOf(container, pass)) {
        const { members, find } = this.open(parent)
        const position = members[hint] === value ? hint : find(value)
        if (position >= 0) return this.childAt(parent, position)
      }
    return undefined
  }

  private open(occurrence: Occurrence): Opened {
    if (occurrence.opened) return occurrence.opened
    const contents = this.read(occurrence.value as object)
    const members = this.places.publicMembers(contents)
    const find = finder(members)
    return (occurrence.opened = { contents, members, find, scans: 0, byLineage: undefined })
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

  /** Where a container has objects of a lineage. It corrects the hint of that parent. */
  private positionsOf(lineage: Lineage, opened: Opened, parent: Parent, pass: Pass): number[] {
    const { members } = opened
    const isAt = (position: number): boolean => this.places.peek(members[position]) === lineage
    const near = findNear(parent.position, members.length, isAt)
    if (near !== undefined) parent.position = near
    const isEnough = !pass.isThorough || (near !== undefined && !lineage.isShared)
    if (isEnough) return near === undefined ? [] : [near]

    if (opened.scans++ === MOST_SCANS)
      opened.byLineage = groupPositions(members.length, (at) => this.places.lookUp(members[at]))
    const positions = opened.byLineage
      ? (opened.byLineage.get(lineage) ?? [])
      : findAll(members.length, isAt)
    parent.position = near ?? positions[0] ?? parent.position
    return positions
  }

  private occurrencesOf(lineage: Lineage, pass: Pass, depth = 0): Occurrence[] {
    const { root } = this
    const { found } = pass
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
    for (const parent of lineage.parents)
      for (const container of this.occurrencesOf(parent.lineage, pass, depth + 1))
        for (const position of this.positionsOf(lineage, this.open(container), parent, pass)) {
          const value = container.opened!.members[position]
          if (!seen.has(value)) all.push(this.childAt(container, position))
          seen.set(value, true)
        }
    found.set(lineage, all)
    return all
  }

  /** Makes room for the parents to come. One that returns to the state is walked again. */
  private dropFormerParents(lineage: Lineage): void {
    const present = lineage.parents.filter((it) => this.isPresent(it.lineage))
    if (!this.mayHaveMissed) lineage.parents = present
  }

  private isPresent(lineage: Lineage): boolean {
    if (this.occurrencesOf(lineage, this.quick).length > 0) return true
    return this.occurrencesOf(lineage, this.thorough).length > 0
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

function findNear(start: number, count: number, test: PositionTest): number | undefined {
  for (let distance = 0; distance <= NEAR; distance++) {
    const [later, earlier] = [start + distance, start - distance - 1]
    if (later < count && test(later)) return later
    if (earlier >= 0 && earlier < count && test(earlier)) return earlier
  }
  return undefined
}

function findAll(count: number, test: PositionTest): number[] {
  const positions: number[] = []
  for (let position = 0; position < count; position++) if (test(position)) positions.push(position)
  return positions
}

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
