import { sizeOf } from '../../../../core/query/sizes.ts'
import { isEqual } from '../../../../core/values/equal.ts'
import type { Path } from '../../../../core/values/path.ts'
import { childrenIn } from '../../components/children.ts'
import { type Box, divide, slotsIn } from './treemap.ts'

/** The strip that names a tile with others inside it. All lengths are in pixels. */
export const TITLE_HEIGHT = 24
const INSET = 4
/** The share of a box's slots that gets a tile, however much room the largest children deserve. */
const FILLED_SLOTS_SHARE = 0.6
/** A tile shows what is inside it if it has room for this many tiles. */
const MIN_NESTED = 3
const MAX_DEPTH = 4
/** The most branches with one child that share a title with the branch inside them. */
const MAX_WRAPPERS = 3
/** Children below this share of the largest get few tiles, so that they do not crowd it out. */
const TINY_SHARE = 0.02
const TINY_TILES_SHARE = 0.35

/** What a map shows: the children of the value at `path`, without the `skip` largest. */
export interface Zoom {
  path: Path
  skip: number
}

/** A value, and what was in its place before the selected entry. */
interface Compared {
  value?: unknown
  before?: unknown
}

interface Item extends Zoom, Compared {
  size: number
  isChanged: boolean
  /** For the item that stands for all the smaller ones: how many they are. */
  more?: number
}

export interface Tile extends Item {
  box: Box
  depth: number
  /** The keys that lead to it from the tile around it. */
  keys: Path
  /** Whether the tiles that follow it are drawn inside it. */
  isOpen: boolean
}

/** Fills a box with a tile for each child of a value. A large tile is followed by the tiles inside it. */
export function layOutTiles(parent: Zoom & Compared, box: Box, depth = 0): Tile[] {
  const items = itemsOf(parent, box)
  // "More" has only its label to show, so it gets no more room than the tile before it.
  const sizes = items.map(({ size, more }, index) =>
    more ? Math.min(size, items[index - 1]?.size ?? size) : size,
  )
  return divide(box, sizes).flatMap((box, index) => {
    const item = items[index]!
    const inner = {
      left: box.left + INSET,
      top: box.top + TITLE_HEIGHT,
      width: box.width - 2 * INSET,
      height: box.height - TITLE_HEIGHT - INSET,
    }
    const hasRoom = depth < MAX_DEPTH && capacityOf(inner) >= MIN_NESTED
    const opened = hasRoom && !item.more ? unwrapped(item) : item
    const nested = hasRoom ? layOutTiles(opened, inner, depth + 1) : []
    const keys = opened.path.slice(parent.path.length)
    return [{ ...opened, box, depth, keys, isOpen: nested.length > 0 }, ...nested]
  })
}

function capacityOf(box: Box): number {
  return Math.floor(slotsIn(box) * FILLED_SLOTS_SHARE)
}

/** Goes down through branches that hold just one other branch, so that they share one title. */
function unwrapped(item: Item, wrappers = MAX_WRAPPERS): Item {
  const [only, second] = childrenIn(item.value)
  if (wrappers === 0 || !only || second || childrenIn(only[1]).length === 0) return item
  const [key, value] = only
  const before = new Map(childrenIn(item.before)).get(key)
  const isChanged = !isEqual(before, value)
  const inner = {
    path: [...item.path, key],
    skip: 0,
    size: sizeOf(value),
    isChanged,
    value,
    before,
  }
  return unwrapped(inner, wrappers - 1)
}

/** How many tiles a box gets for these sizes, which are in falling order. */
function tileCount(box: Box, sizes: number[]): number {
  const slots = slotsIn(box)
  const total = sumOf(sizes) || 1
  const extraSlots = sumOf(sizes.map((size) => Math.max(0, Math.floor((slots * size) / total) - 1)))
  const capacity = Math.max(capacityOf(box), slots - extraSlots)
  const notTiny = sizes.filter((size) => size >= sizes[0]! * TINY_SHARE).length
  return Math.min(capacity, notTiny + Math.ceil(capacity * TINY_TILES_SHARE))
}

function itemsOf({ path, skip, value, before }: Zoom & Compared, box: Box): Item[] {
  const old = new Map(childrenIn(before))
  const children = childrenIn(value)
    .map(([key, child]) => ({ key, child, size: sizeOf(child) }))
    .sort((a, b) => b.size - a.size)
    .slice(skip)
    .map(({ key, child, size }): Item => ({
      path: [...path, key],
      skip: 0,
      size,
      isChanged: !old.has(key) || !isEqual(old.get(key), child),
      value: child,
      before: old.get(key),
    }))
  const count = tileCount(
    box,
    children.map(({ size }) => size),
  )
  if (children.length <= count) return children

  // One tile is for "more". Up to half of the others go to changed children that it would hide.
  const named = count - 1
  const changedAfter = (largest: number): Item[] =>
    children.slice(largest).filter(({ isChanged }) => isChanged)
  let largest = named
  while (largest > Math.ceil(named / 2) && largest + changedAfter(largest).length > named) largest--
  const changed = changedAfter(largest).slice(0, named - largest)
  const rest = children.slice(largest).filter((child) => !changed.includes(child))
  const more = {
    path,
    skip: skip + largest,
    size: sumOf(rest.map(({ size }) => size)),
    isChanged: rest.some(({ isChanged }) => isChanged),
    more: rest.length,
  }
  return [...children.slice(0, largest), ...changed, more]
}

/** The size of what a map shows of a value. */
export function shownSize(value: unknown, skip: number): number {
  const sizes = childrenIn(value).map(([, child]) => sizeOf(child))
  return sumOf(sizes.sort((a, b) => b - a).slice(skip))
}

function sumOf(numbers: number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0)
}
