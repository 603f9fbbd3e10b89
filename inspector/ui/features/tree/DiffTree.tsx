import { type ReactNode, useMemo, useState } from 'react'
import { diffValues, flatten } from '../../../../core/query/diff.ts'
import type { Path } from '../../../../core/values/path.ts'
import { useAppSelector } from '../../store/hooks.ts'
import { diffNode } from './diff-nodes.tsx'
import { OpenState } from './layout.ts'
import { Raw } from './Raw.tsx'
import { Tree } from './Tree.tsx'
import { rootAbove } from './value-nodes.tsx'

/** Outside the component, so that open branches stay open after a visit to another tab. */
const shared = new OpenState()
const ROOT: Path = []

interface Props {
  before: unknown
  after: unknown
  /** Where the two values lie in the state. */
  path?: Path
  /** For a diff other than the selected entry's: its lines offer Copy alone. */
  isDetached?: boolean
}

export function DiffTree({ before, after, path = ROOT, isDetached }: Props): ReactNode {
  const { sortKeys, raw } = useAppSelector(({ settings }) => settings)
  const [openState] = useState(isDetached ? new OpenState() : shared)
  const change = useMemo(() => diffValues(before, after), [before, after])
  const root = useMemo(() => {
    if (!change) return undefined
    const node = diffNode(
      change,
      { key: path.at(-1) ?? 'state', parent: path },
      { sortKeys, open: 0 },
    )
    return change.children?.length ? node : rootAbove(node)
  }, [change, path, sortKeys])
  if (!root) return <p className="empty">No change{path.length > 0 && ' in this branch'}.</p>
  if (raw) return <Raw value={[...flatten(change, path)]} label="Diff" />
  return (
    <Tree label="Diff" root={root} openState={openState} scope={isDetached ? 'other' : 'diff'} />
  )
}
