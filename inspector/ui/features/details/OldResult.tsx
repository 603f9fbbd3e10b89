import { type ReactNode, useMemo } from 'react'
import { applyPatch } from '../../../../core/patch/draft.ts'
import { DiffTree } from '../tree/DiffTree.tsx'
import { useSelection } from '../../store/view/hooks.ts'

/** Where a replay changed what an entry does, the diff from its old result to its new one. */
export function OldResult(): ReactNode {
  const { entry, position, range, recording } = useSelection()
  const patch = range ? undefined : entry?.oldResult
  const states = useMemo(() => {
    const now = patch && recording.history.stateAt(position)
    return patch && { now, old: applyPatch(now, patch) }
  }, [patch, position, recording])
  if (!states) return null
  return (
    <section className="column old-result" aria-label="Old and new result">
      <h3 className="bar muted">Its result before the replay → now</h3>
      <DiffTree before={states.old} after={states.now} isDetached />
    </section>
  )
}
