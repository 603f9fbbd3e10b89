import { ChevronDown, ChevronRight } from 'lucide-react'
import {
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useEffectEvent,
  useId,
  useMemo,
  useRef,
  useState,
} from 'react'
import { rowAfterKey } from '../../components/list-keys.ts'
import { type ListHandle, WindowedList } from '../../components/WindowedList.tsx'
import { idsOf, Layout, type Line, type OpenState, type TreeNode } from './layout.ts'
import { NodeTools, type Scope } from './NodeTools.tsx'
import './tree.css'

const INDENT = 18
const MAX_INDENTED_DEPTH = 24

interface Props {
  label: string
  /** Its children are the top lines. It has no line itself. */
  root: TreeNode
  openState: OpenState
  scope: Scope
  /** The ids that lead to a line. Each new list opens the way to it, and selects it. */
  revealed?: string[] | undefined
}

/** The one tree: lazy, windowed, and the same for diffs, actions and states. */
export function Tree({ label, root, openState, scope, revealed }: Props): ReactNode {
  const id = useId()
  const list = useRef<ListHandle>(null)
  // `openState` changes in place, so each change also sets a new `chosen` to lay the tree out again.
  const [chosen, setChosen] = useState<{ ids: string[]; revealed?: string[] }>({ ids: [] })
  const [hovered, setHovered] = useState(-1)
  if (revealed && revealed !== chosen.revealed) {
    openState.openTo(revealed)
    setChosen({ ids: revealed, revealed })
  }
  const [layout, active] = useMemo(() => {
    const layout = new Layout(root, openState)
    return [layout, layout.find(chosen.ids)]
  }, [root, openState, chosen])

  const revealActive = useEffectEvent(() => active && list.current?.reveal(active.row))
  useEffect(() => void revealActive(), [chosen.revealed])

  const choose = (line: Line, isOpen?: boolean): void => {
    const ids = idsOf(line)
    if (isOpen !== undefined) openState.set(ids, isOpen)
    setChosen({ ...chosen, ids })
    list.current?.reveal(line.row)
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget) return
    const { key } = event
    const next = rowAfterKey(key, active?.row ?? -1, layout.count, list.current?.pageSize)
    if (next !== undefined) choose(layout.lineAt(next))
    else if (!active) return
    else if (key === 'Enter') choose(active, !active.isOpen)
    else if (key === 'ArrowRight' && active.isOpen) choose(layout.lineAt(active.row + 1))
    else if (key === 'ArrowRight') choose(active, true)
    else if (key === 'ArrowLeft' && active.isOpen) choose(active, false)
    else if (key === 'ArrowLeft' && active.depth > 0) choose(active.parent!)
    else return
    event.preventDefault()
  }

  return (
    <WindowedList
      ref={list}
      role="tree"
      aria-label={label}
      className="tree"
      count={layout.count}
      rowHeight={23}
      active={active && { index: active.row, id: id + active.row }}
      onKeyDown={onKeyDown}
      renderRow={(row) => {
        const line = layout.lineAt(row)
        const { node, depth, isOpen } = line
        const Chevron = isOpen ? ChevronDown : ChevronRight
        const isActive = row === active?.row
        return (
          <div
            key={row}
            id={id + row}
            role="treeitem"
            aria-level={depth + 1}
            aria-posinset={line.index + 1}
            aria-setsize={line.parent!.node.size}
            aria-expanded={node.size > 0 ? isOpen : undefined}
            aria-selected={isActive}
            className={`node ${node.tone ?? ''}`}
            style={{ paddingLeft: 10 + Math.min(depth, MAX_INDENTED_DEPTH) * INDENT }}
            onClick={() => choose(line, !isOpen)}
            onPointerMove={() => setHovered(row)}
          >
            <span className="twist">{node.size > 0 && <Chevron size={12} />}</span>
            <span className="clip">{node.render(isOpen)}</span>
            {node.subject && (isActive || row === hovered) && (
              <NodeTools
                subject={node.subject}
                scope={scope}
                isActive={isActive}
                isRemoved={isRemoved(line)}
              />
            )}
          </div>
        )
      }}
    />
  )
}

function isRemoved({ node, parent }: Line): boolean {
  return node.tone === 'del' || (!!parent && isRemoved(parent))
}
