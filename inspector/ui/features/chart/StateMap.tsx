import { type ReactNode, useMemo, useRef, useState } from 'react'
import { sizeOf } from '../../../../core/query/sizes.ts'
import { lookUp } from '../../../../core/text/keys.ts'
import { formatPath, resolvePath } from '../../../../core/text/path.ts'
import { formatBytes, formatCount } from '../../../../core/text/units.ts'
import type { Path } from '../../../../core/values/path.ts'
import { childrenIn } from '../../components/children.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { Trail } from '../../components/Trail.tsx'
import { useSize } from '../../components/use-size.ts'
import { pathRevealed } from '../../store/tree-slice.ts'
import { useSelectedState, useSelection } from '../../store/view/hooks.ts'
import { type Zoom, layOutTiles, shownSize, type Tile, TITLE_HEIGHT } from './tiles.ts'
import { MIN_WIDTH } from './treemap.ts'

const HEIGHT = 360
/** In a tile this high, the size may go on a line of its own. */
const TWO_LINES_HEIGHT = 42

export function StateMap(): ReactNode {
  const dispatch = useAppDispatch()
  const { id, position, recording } = useSelection()
  const state = useSelectedState()
  const map = useRef<HTMLDivElement>(null)
  const width = useSize(map, 'clientWidth')
  const [zoom, setZoom] = useState<Zoom>({ path: [], skip: 0 })
  const { path, value } = useMemo(() => resolvePath(state, zoom.path), [state, zoom])
  // At another entry, the branch may be gone or have fewer children.
  const canSkip = zoom.skip > 0 && zoom.skip < childrenIn(value).length
  const skip = canSkip && path.length === zoom.path.length ? zoom.skip : 0

  const tiles = useMemo(() => {
    if (width === 0) return []
    const before = lookUp(recording.history.stateAt(Math.max(0, position - 1)), path)
    const box = { left: 0, top: 0, width: Math.max(width, MIN_WIDTH), height: HEIGHT }
    return layOutTiles({ path, skip, value, before }, box)
  }, [path, skip, value, position, recording, width])

  const open = ({ path, skip, more, value }: Tile): void => {
    if (more || childrenIn(value).length > 0) setZoom({ path, skip })
    else dispatch(pathRevealed(path))
  }

  return (
    <>
      <div className="line">
        <Trail path={path} onChoose={(path) => setZoom({ path, skip: 0 })} />
        <span className="muted grow">
          {skip > 0 && `${formatBytes(shownSize(value, skip))} of `}
          {formatBytes(sizeOf(value))}
        </span>
        {skip > 0 && (
          <button className="flat" onClick={() => setZoom({ path, skip: 0 })}>
            Back to the {formatCount(skip)} largest
          </button>
        )}
        <span className="legend">● changed by #{id}</span>
      </div>
      <div
        ref={map}
        className="map"
        style={{ height: HEIGHT }}
        role="group"
        aria-label="State by size"
      >
        {tiles.map((tile) => (
          <MapTile
            key={JSON.stringify([tile.path, tile.skip])}
            tile={tile}
            root={path}
            onOpen={open}
          />
        ))}
      </div>
    </>
  )
}

interface TileProps {
  tile: Tile
  /** The branch that the map shows. */
  root: Path
  onOpen(tile: Tile): void
}

function MapTile({ tile, root, onOpen }: TileProps): ReactNode {
  const { path, keys, more, size, box, depth, isChanged, isOpen } = tile
  const name = more ? `${formatCount(more)} more` : keys.map(String).join('.')
  const fromRoot = formatPath(path.slice(root.length))
  const nestedName = more ? `${name} in ${fromRoot}` : fromRoot
  const label = `${depth > 0 ? nestedName : name}, ${formatBytes(size)}`
  const isTall = !isOpen && box.height >= TWO_LINES_HEIGHT
  const classes = ['tile', isOpen && 'open', isTall && 'tall', isChanged && 'changed']
  return (
    <div className={classes.filter(Boolean).join(' ')} style={box}>
      <button
        title={label}
        aria-label={isChanged ? `${label}, changed` : label}
        style={{ height: isOpen ? TITLE_HEIGHT - 2 : '100%' }}
        onClick={() => onOpen(tile)}
      >
        <span className="clip mono">
          {isChanged && <i className="dot" />}
          {name}
        </span>
        <span className="muted size">{formatBytes(size)}</span>
      </button>
    </div>
  )
}
