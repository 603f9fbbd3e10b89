import { lazy, type ReactNode, Suspense } from 'react'
import type { EditorProps } from './Editor.tsx'
import './dispatcher.css'

const Editor = lazy(() => import('./Editor.tsx'))

/** CodeMirror is a third of the window's code, and the history should not wait for it. */
export function LazyEditor(props: EditorProps): ReactNode {
  return (
    <Suspense fallback={<div className="editor" />}>
      <Editor {...props} />
    </Suspense>
  )
}
