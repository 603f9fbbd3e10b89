import { type ReactNode, useMemo } from 'react'
import type { Path } from '../../../../core/values/path.ts'
import { useAppSelector } from '../../store/hooks.ts'
import { OpenState, type TreeNode } from './layout.ts'
import { Raw } from './Raw.tsx'
import { Tree } from './Tree.tsx'
import { rootAbove, valueNode } from './value-nodes.tsx'

/** Outside the component, so that open branches stay open after a visit to another tab. */
const openState = { State: new OpenState(), Action: new OpenState() }
const ROOT: Path = []
/** A state with more slices than this starts with each on one line, so that they can be surveyed. */
const MAX_OPEN_SLICES = 12

interface Props {
  label: keyof typeof openState
  value: unknown
  /** Where the value lies in the state. */
  path?: Path
  revealed?: Path | undefined
}

export function ValueTree({ label, value, path = ROOT, revealed }: Props): ReactNode {
  const { sortKeys, raw } = useAppSelector(({ settings }) => settings)
  const root = useMemo(() => {
    const address = { key: path.at(-1) ?? label.toLowerCase(), parent: path }
    const nodeWith = (open: number): TreeNode => valueNode(value, address, { sortKeys, open })
    let node = nodeWith(label === 'Action' ? 3 : 2)
    if (label === 'State' && node.size > MAX_OPEN_SLICES) node = nodeWith(1)
    return node.size > 0 && typeof value !== 'string' ? node : rootAbove(node)
  }, [value, path, sortKeys, label])
  const ids = useMemo(() => revealed?.map(String), [revealed])
  if (raw) return <Raw value={value} label={label} />
  return (
    <Tree
      label={label}
      root={root}
      openState={openState[label].at(path.map(String))}
      scope={label === 'State' ? 'state' : 'other'}
      revealed={ids}
    />
  )
}
