import { exportDevTools } from '../../../../core/files/redux-devtools/export.ts'
import { withoutSource } from '../../../../core/recording/traces.ts'
import { truncate } from '../../../../core/text/escape.ts'
import type { AppThunk } from '../../store/root-reducer.ts'
import { request } from '../../store/connection/http.ts'
import { upload } from '../../store/connection/upload.ts'
import { runTask } from '../../store/tasks/run-task.ts'
import { selectRecording } from '../../store/view/selectors.ts'
import { runOpened } from '../../store/view/view-slice.ts'
import { sendCommand } from './commands.ts'

export function importFile(file: File): AppThunk {
  return (dispatch) =>
    void dispatch(
      runTask(`The import of ${truncate(file.name, 60)}`, async ({ signal, onProgress }) => {
        dispatch(runOpened(await upload(file, signal, (fraction) => onProgress(fraction, 1))))
      }),
    )
}

export const chooseFile = (): AppThunk => (dispatch) => {
  const input = Object.assign(document.createElement('input'), { type: 'file' })
  input.onchange = () => input.files?.[0] && dispatch(importFile(input.files[0]))
  input.click()
}

export const fetchRecording = (session: string | null, signal: AbortSignal): Promise<Response> =>
  request(`/api/sessions/${session}/recording`, { signal })

/** Loads the run that is shown into a connected app, and goes there. */
export function runInApp(target: string): AppThunk<Promise<void>> {
  return async (dispatch, getState) => {
    const text = await dispatch(
      runTask('The import', async ({ signal }) =>
        (await fetchRecording(getState().view.session, signal)).text(),
      ),
    )
    if (!text) return
    const { ok } = await dispatch(sendCommand({ type: 'import', text }, target))
    if (ok) dispatch(runOpened(target))
  }
}

export function exportRun(format: 'retrace' | 'without-source' | 'redux-devtools'): AppThunk {
  return (dispatch, getState) =>
    void dispatch(
      runTask('The export', async ({ signal }) => {
        const recording = selectRecording(getState())!
        const name = recording.header.app.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60) || 'run'
        if (format === 'redux-devtools')
          return save(`${name}.json`, new Blob([exportDevTools(recording)]))
        const response = await fetchRecording(getState().view.session, signal)
        const content =
          format === 'retrace'
            ? await response.blob()
            : new Blob([withoutSource(await response.text())])
        save(`${name}.retrace`, content)
      }),
    )
}

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
