import { type ReactNode, useState } from 'react'
import { editCommand } from '../../../../core/client/edit.ts'
import { describePath } from '../../../../core/text/path.ts'
import type { Path } from '../../../../core/values/path.ts'
import { ClipStart } from '../../components/ClipStart.tsx'
import { dialogClosed } from '../../store/dialog-slice.ts'
import { useAppDispatch } from '../../store/hooks.ts'
import { useSelection } from '../../store/view/hooks.ts'
import { entrySelected } from '../../store/view/view-slice.ts'
import { LazyEditor } from './LazyEditor.tsx'
import { useSubmit } from './use-submit.ts'

export function EditValue({ path, text: initialText }: { path: Path; text: string }): ReactNode {
  const dispatch = useAppDispatch()
  const { recording } = useSelection()
  const [text, setText] = useState(initialText)
  const { fault, submit } = useSubmit(
    text,
    () => editCommand(recording.history.latest, path, text),
    () => {
      dispatch(dialogClosed())
      dispatch(entrySelected(null))
    },
  )
  return (
    <>
      <ClipStart className="mono" text={describePath(path)} />
      <LazyEditor
        label="New value"
        text={text}
        faultAt={fault?.at}
        autoFocus
        onChange={setText}
        onSubmit={submit}
      />
      <div className="line">
        <p className={`grow ${fault ? 'danger' : 'muted'}`} role={fault && 'alert'}>
          {fault?.message ?? 'The newest state takes it, as an entry that can be skipped.'}
        </p>
        <kbd>Ctrl ↵</kbd>
        <button className="btn go" onClick={submit}>
          Apply
        </button>
      </div>
    </>
  )
}
