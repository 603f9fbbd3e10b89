import { readFileSync } from 'node:fs'
import launchEditor from 'launch-editor'
import type { OpenRequest } from '../../../core/http-api.ts'
import type { Context } from '../context.ts'
import { HttpError } from '../http/respond.ts'
import { projectFile, sourceFile } from './project-file.ts'
import { splitLines } from './source-file.ts'

/** launch-editor reports failure but never success. */
const FAILURE_WAIT_MS = 300

export function openInEditor(
  request: OpenRequest,
  { root, store, traces }: Context,
): Promise<void> {
  const { path, column, session } = request
  const isTraced = session !== undefined && traces.knowsFile(store.get(session), path)
  const file = isTraced ? sourceFile(path) : projectFile(path, [root])
  if (!file)
    throw new HttpError(403, `Only source files within ${root}, or in a trace, can be opened.`)
  const line = lineToday(splitLines(readFileSync(file, 'utf8')), request)
  return new Promise((resolve, reject) => {
    setTimeout(resolve, FAILURE_WAIT_MS)
    launchEditor(`${file}:${line}:${column}`, undefined, () =>
      reject(new HttpError(500, 'No editor opened. Name yours in LAUNCH_EDITOR for the server.')),
    )
  })
}

/** Finds a line that edits may have moved: the nearest line with the same text. */
function lineToday(lines: string[], { line, text }: OpenRequest): number {
  const matches = lines.flatMap((it, index) => (it.trim() === text?.trim() ? [index + 1] : []))
  return matches.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0] ?? line
}
