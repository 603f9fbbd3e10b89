import { type ReactNode, useLayoutEffect } from 'react'
import { ErrorBoundary } from '../components/ErrorBoundary.tsx'
import { useFileDrop } from '../features/operations/use-file-drop.ts'
import { useHotkeys } from '../features/palette/use-hotkeys.ts'
import { useTheme } from '../store/settings/use-theme.ts'
import { Toasts } from '../features/feedback/Toasts.tsx'
import { selectRecording } from '../store/view/selectors.ts'
import { Dialogs } from './Dialogs.tsx'
import { Header } from './Header.tsx'
import { useAppSelector } from '../store/hooks.ts'
import { StatusBar } from './StatusBar.tsx'
import { Welcome } from './Welcome.tsx'
import { Workspace } from './Workspace.tsx'
import './app.css'

export function App(): ReactNode {
  const theme = useTheme()
  const session = useAppSelector(({ view }) => view.session)
  const hasRecording = useAppSelector((state) => !!selectRecording(state))
  const isDropping = useFileDrop()
  useHotkeys()
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme), [theme])

  return (
    <>
      <Header />
      <main className="column">
        <ErrorBoundary name="This run" resetKey={session}>
          {hasRecording ? <Workspace key={session} /> : <Welcome />}
        </ErrorBoundary>
        <Toasts />
        {isDropping && <div className="drop">Drop a recording or a Redux DevTools file</div>}
      </main>
      <StatusBar />
      <Dialogs />
    </>
  )
}
