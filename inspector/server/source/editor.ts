import launchEditor from 'launch-editor'
import type { OpenRequest } from '../../../core/http-api.ts'
import { HttpError } from '../http/respond.ts'
import { projectFile } from './project-file.ts'

/** launch-editor reports failure but never success. */
const FAILURE_WAIT_MS = 300

export function openInEditor({ path, line, column }: OpenRequest, root: string): Promise<void> {
  const file = projectFile(path, root)
  if (!file) throw new HttpError(403, `Only source files within ${root} can be opened.`)
  return new Promise((resolve, reject) => {
    setTimeout(resolve, FAILURE_WAIT_MS)
    launchEditor(`${file}:${line}:${column}`, undefined, () =>
      reject(new HttpError(500, 'No editor opened. Name yours in LAUNCH_EDITOR for the server.')),
    )
  })
}
