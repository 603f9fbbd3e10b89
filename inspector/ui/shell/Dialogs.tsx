import type { ReactNode } from 'react'
import { Dialog } from '../components/Dialog.tsx'
import { ErrorBoundary } from '../components/ErrorBoundary.tsx'
import { EditValue } from '../features/dispatcher/EditValue.tsx'
import { TestWriter } from '../features/operations/TestWriter.tsx'
import { Keys } from '../features/palette/Keys.tsx'
import { Palette } from '../features/palette/Palette.tsx'
import { CompareRuns } from '../features/runs/CompareRuns.tsx'
import { Runs } from '../features/runs/Runs.tsx'
import { selectRecording } from '../store/view/selectors.ts'
import { dialogClosed, type OpenDialog } from '../store/dialog-slice.ts'
import { useAppDispatch, useAppSelector } from '../store/hooks.ts'
import { Setup } from './Setup.tsx'

function contentOf(dialog: OpenDialog, hasRecording: boolean): [title: string, body: ReactNode] {
  switch (dialog.name) {
    case 'palette':
      return ['Search and commands', <Palette />]
    case 'keys':
      return ['Keys', <Keys />]
    case 'runs':
      return ['Runs', <Runs />]
    case 'setup':
      return ['Connect an app', <Setup />]
    case 'test':
      return ['Write a test', hasRecording && <TestWriter />]
    case 'compare':
      return ['Compare two runs', hasRecording && <CompareRuns />]
    case 'edit':
      return ['Edit a value', hasRecording && <EditValue path={dialog.path} text={dialog.text} />]
  }
}

export function Dialogs(): ReactNode {
  const dispatch = useAppDispatch()
  const dialog = useAppSelector((state) => state.dialog)
  const hasRecording = useAppSelector((state) => !!selectRecording(state))
  if (!dialog) return null
  const [title, body] = contentOf(dialog, hasRecording)
  return (
    <Dialog
      key={title}
      title={title}
      bare={dialog.name === 'palette'}
      onClose={() => dispatch(dialogClosed())}
    >
      <ErrorBoundary name="This">{body}</ErrorBoundary>
    </Dialog>
  )
}
