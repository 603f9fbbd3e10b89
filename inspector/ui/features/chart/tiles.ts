import { sizeOf } from '../../../../core/query/sizes.ts'
import { isEqual } from '../../../../core/values/equal.ts'
import type { Key, Path } from '../../../../core/values/path.ts'
import { childrenIn } from '../../components/children.ts'
import { type Box, divide, slotsIn } from './treemap.ts'

/** The strip that names a tile with others inside it. All lengths are in pixels. */
export const TITLE_HEIGHT = 24
const INSET = 4
/** The share of a box's slots that gets a tile. The room of the others is dealt out by size. */
const FILLED_SLOTS_SHARE = 0.6
/** A tile shows what is inside it if it has room for this many tiles. */
const MIN_NESTED = 3
const MAX_DEPTH = 4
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
  /** Whether the tiles that follow it are drawn inside it. */
  isOpen: boolean
}

/** Fills a box with a tile for each child of a value. A large tile is followed by the tiles inside it. */
export function layOutTiles(parent: Zoom & Compared, box: Box, depth = 0): Tile[] {
  const items = itemsOf(parent, capacityOf(box))
  const sizes = items.map(({ size }) => size)
  return divide(box, sizes).flatMap((box, index) => {
    const item = items[index]!
    const inner = {
      left: box.left + INSET,
      top: box.top + TITLE_HEIGHT,
      width: box.width - 2 * INSET,
      height: box.height - TITLE_HEIGHT - INSET,
    }
    const hasRoom = depth < MAX_DEPTH && capacityOf(inner) >= MIN_NESTED
    const nested = hasRoom ? layOutTiles(item, inner, depth + 1) : []
    return [{ ...item, box, depth, isOpen: nested.length > 0 }, ...nested]
  })
}

function capacityOf(box: Box): number {
  return Math.floor(slotsIn(box) * FILLED_SLOTS_SHARE)
}

function itemsOf({ path, skip, value, before }: Zoom & Compared, capacity: number): Item[] {
  const old = new Map(childrenIn(before))
  const children = childrenIn(value)
    .map(([key, child]) => ({ key, child, size: sizeOf(child) }))
    .sort((a, b) => b.size - a.size)
    .slice(skip)
  const hasChanged = ({ key, child }: { key: Key; child: unknown }): boolean =>
    !old.has(key) || !isEqual(old.get(key), child)
  const notTiny = children.filter(({ size }) => size >= children[0]!.size * TINY_SHARE).length
  const count = Math.min(capacity, notTiny + Math.ceil(capacity * TINY_TILES_SHARE))
  const rest = children.length > count ? children.splice(count - 1) : []
  const items = children.map(({ key, child, size }): Item => ({
    path: [...path, key],
    skip: 0,
    size,
    isChanged: hasChanged({ key, child }),
    value: child,
    before: old.get(key),
  }))
  if (rest.length === 0) return items
  const size = rest.reduce((sum, child) => sum + child.size, 0)
  const isChanged = rest.some(hasChanged)
  return [...items, { path, skip: skip + items.length, size, isChanged, more: rest.length }]
}
