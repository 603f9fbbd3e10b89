import { hierarchy, treemap } from 'd3-hierarchy'
import { type ReactNode, useMemo, useState } from 'react'
import { sizeOf } from '../../../core/query/sizes.ts'
import { lookUp, namedChildrenOf } from '../../../core/text/keys.ts'
import { resolvePath } from '../../../core/text/path.ts'
import { formatBytes, formatCount } from '../../../core/text/units.ts'
import { isEqual } from '../../../core/values/equal.ts'
import { isObject } from '../../../core/values/fields.ts'
import type { Key, Path } from '../../../core/values/path.ts'
import { shapeOf } from '../../../core/values/shape.ts'
import { useAppDispatch } from '../app/hooks.ts'
import { Trail } from '../components/Trail.tsx'
import { pathRevealed } from '../tree/tree-slice.ts'
import { useSelectedState, useSelection } from '../view/hooks.ts'

const MAX_TILES = 40
/** The smallest share of the map that a tile gets, so that it can be seen and pressed. */
const MIN_SHARE = 0.015

interface Tile {
  /** Undefined for the tile that stands for all the smaller ones. */
  key?: Key
  name: string
  size: number
  value?: unknown
  isChanged?: boolean
  children?: Tile[]
}

export function StateMap(): ReactNode {
  const dispatch = useAppDispatch()
  const { id, position, recording } = useSelection()
  const state = useSelectedState()
  const [zoom, setZoom] = useState<Path>([])
  const { path, value } = useMemo(() => resolvePath(state, zoom), [state, zoom])

  const tiles = useMemo(() => {
    const before = recording.history.stateAt(Math.max(0, position - 1))
    const children = tilesOf(value).map((tile) => ({
      ...tile,
      isChanged:
        tile.key !== undefined && !isEqual(lookUp(before, [...path, tile.key]), tile.value),
    }))
    const least = sizeOf(value) * MIN_SHARE
    const root = hierarchy<Tile>({ name: '', size: 0, children }).sum(
      ({ size }) => size && Math.max(size, least),
    )
    return treemap<Tile>().size([200, 100])(root).children ?? []
  }, [path, value, position, recording])

  return (
    <>
      <div className="line">
        <Trail path={path} onChoose={setZoom} />
        <span className="muted grow">{formatBytes(sizeOf(value))}</span>
        <span className="muted">● changed by #{id}</span>
      </div>
      <div className="map" role="group" aria-label="State by size">
        {tiles.map(({ data: { key, name, size, value, isChanged }, x0, x1, y0, y1 }) => (
          <button
            key={name}
            className={isChanged ? 'tile changed' : 'tile'}
            title={`${name}: ${formatBytes(size)}`}
            aria-label={`${name}, ${formatBytes(size)}${isChanged ? ', changed' : ''}`}
            style={{
              left: `${x0 / 2}%`,
              top: `${y0}%`,
              width: `${(x1 - x0) / 2}%`,
              height: `${y1 - y0}%`,
            }}
            onClick={() => {
              const next = key === undefined ? path : [...path, key]
              if (tilesOf(value).length > 0) setZoom(next)
              else dispatch(pathRevealed(next))
            }}
          >
            <span className="clip mono">
              {isChanged && '● '}
              {name}
            </span>
            <span className="clip muted">{formatBytes(size)}</span>
          </button>
        ))}
      </div>
    </>
  )
}

function tilesOf(value: unknown): Tile[] {
  const tiles = (isObject(value) ? namedChildrenOf(shapeOf(value)) : [])
    .map(([key, child]): Tile => ({ key, name: String(key), size: sizeOf(child), value: child }))
    .sort((a, b) => b.size - a.size)
  const rest = tiles.splice(MAX_TILES)
  const size = rest.reduce((sum, tile) => sum + tile.size, 0)
  return rest.length > 0 ? [...tiles, { name: `${formatCount(rest.length)} more`, size }] : tiles
}
