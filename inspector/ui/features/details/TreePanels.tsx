import { type ReactNode, useMemo } from 'react'
import { lookUp } from '../../../../core/text/keys.ts'
import { toSource } from '../../../../core/text/source.ts'
import { useAppDispatch, useAppSelector } from '../../store/hooks.ts'
import { draftChanged } from '../../store/dispatcher-slice.ts'
import { settingsChanged } from '../../store/settings/settings-slice.ts'
import { DiffTree } from '../tree/DiffTree.tsx'
import { ValueTree } from '../tree/ValueTree.tsx'
import { useSelectedState, useSelection } from '../../store/view/hooks.ts'
import { OldResult } from './OldResult.tsx'
import { StateSearch } from './StateSearch.tsx'
import { FocusTrail, TreeBar } from './TreeBar.tsx'

const NO_ACTION = <p className="empty">No action led to this state. The State tab shows it.</p>

export function DiffPanel(): ReactNode {
  const selection = useSelection()
  const focus = useAppSelector(({ tree }) => tree.focus)
  const [before, after] = useMemo(() => {
    const { recording, position, range } = selection
    const { history } = recording
    return range
      ? [history.stateAt(range.start), history.stateAt(range.end)]
      : history.aroundEntry(position)
  }, [selection])
  if (!selection.entry && !selection.range) return <StartingState />
  return (
    <>
      <DiffTree before={lookUp(before, focus)} after={lookUp(after, focus)} path={focus} />
      <OldResult />
      <TreeBar>
        <FocusTrail />
      </TreeBar>
    </>
  )
}

/** The starting state has no diff, so the Diff tab shows the state itself. */
function StartingState(): ReactNode {
  return (
    <>
      <p className="bar muted">No action led to this state. The history starts with it.</p>
      <StatePanel />
    </>
  )
}

export function ActionPanel(): ReactNode {
  const dispatch = useAppDispatch()
  const { entry, recording } = useSelection()
  if (!entry) return NO_ACTION
  const edit = (): void => {
    dispatch(settingsChanged({ showDispatcher: true }))
    dispatch(draftChanged(toSource(entry.action)))
  }
  return (
    <>
      <ValueTree label="Action" value={entry.action} />
      <TreeBar>
        {recording.header.can.includes('dispatch') && (
          <button className="flat" title="Copies it into the dispatcher" onClick={edit}>
            Edit and send again
          </button>
        )}
      </TreeBar>
    </>
  )
}

export function StatePanel(): ReactNode {
  const state = useSelectedState()
  const { focus, revealed } = useAppSelector(({ tree }) => tree)
  return (
    <>
      <ValueTree label="State" value={lookUp(state, focus)} path={focus} revealed={revealed} />
      <TreeBar>
        <StateSearch state={state} />
        <FocusTrail />
      </TreeBar>
    </>
  )
}
