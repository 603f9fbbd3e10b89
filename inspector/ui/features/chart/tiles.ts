import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy'
import { sizeOf } from '../../../../core/query/sizes.ts'
import { namedChildrenOf } from '../../../../core/text/keys.ts'
import { isEqual } from '../../../../core/values/equal.ts'
import { isObject } from '../../../../core/values/fields.ts'
import type { Key, Path } from '../../../../core/values/path.ts'
import { shapeOf } from '../../../../core/values/shape.ts'

/** The strip that names a tile with others inside it. All lengths are in pixels. */
export const TITLE_HEIGHT = 24
const INSET = 4
/** Every tile gets about this area at least, so that its name can be read. */
const MIN_AREA = 130 * 30
/** The share of a box that may go to such minimums. The rest is dealt out by size. */
const MIN_AREAS_SHARE = 0.6
/** Tiles tend to be this many times as wide as high, as names are. */
const ASPECT = 4
/** A tile shows what is inside it if it has room for this many tiles. */
const MIN_NESTED = 3
const MAX_DEPTH = 4
/** Children below this share of the largest get few tiles, so that they do not crowd it out. */
const TINY_SHARE = 0.02
const TINY_TILES_SHARE = 0.35

export interface Box {
  left: number
  top: number
  width: number
  height: number
}

/** The children of a value, from the largest down, without the first `skip` of them. */
export interface Branch {
  path: Path
  skip: number
}

interface Item extends Branch {
  size: number
  isChanged: boolean
  /** For the item that stands for all the smaller ones: how many they are. */
  more?: number
  value?: unknown
  before?: unknown
}

export interface Tile extends Item {
  box: Box
  depth: number
  /** Whether the tiles that follow it are drawn inside it. */
  isOpen: boolean
}

export function childrenIn(value: unknown): [Key, unknown][] {
  return isObject(value) ? namedChildrenOf(shapeOf(value)) : []
}

/** Fills a box with a tile for each child of a value. A large tile is followed by its own. */
export function layOutTiles(
  parent: Branch & { value?: unknown; before?: unknown },
  box: Box,
  depth = 0,
): Tile[] {
  const items = itemsOf(parent, Math.max(2, capacityOf(box)))
  return divide(box, items).flatMap(({ item, box }) => {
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

function capacityOf({ width, height }: Box): number {
  return Math.floor((Math.max(0, width) * Math.max(0, height) * MIN_AREAS_SHARE) / MIN_AREA)
}

function itemsOf(
  { path, skip, value, before }: Branch & { value?: unknown; before?: unknown },
  capacity: number,
): Item[] {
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
  const size = totalSize(rest)
  const isChanged = rest.some(hasChanged)
  return [...items, { path, skip: skip + items.length, size, isChanged, more: rest.length }]
}

function totalSize(items: { size: number }[]): number {
  return items.reduce((sum, { size }) => sum + size, 0)
}

function divide(box: Box, items: Item[]): { item: Item; box: Box }[] {
  const spare = Math.max(0, box.width * box.height - items.length * MIN_AREA)
  const areaPerByte = spare / (totalSize(items) || 1)
  type Node = { item?: Item; children?: Node[] }
  const root = hierarchy<Node>({ children: items.map((item) => ({ item })) }).sum(({ item }) =>
    item ? MIN_AREA + item.size * areaPerByte : 0,
  )
  // Squares in a narrowed box become wide tiles when it is stretched back.
  const layOut = treemap<Node>()
    .tile(treemapSquarify.ratio(1))
    .size([box.width / ASPECT, box.height])
  return (layOut(root).children ?? []).map(({ data, x0, x1, y0, y1 }) => ({
    item: data.item!,
    box: {
      left: box.left + x0 * ASPECT,
      top: box.top + y0,
      width: (x1 - x0) * ASPECT,
      height: y1 - y0,
    },
  }))
}
