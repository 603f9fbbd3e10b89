import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { type FileKind, openFile } from '../../core/files/open.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { isWithin } from '../server/files/paths.ts'
import { type Files, readFileBytes, writeOutput } from '../sources/file.ts'

const RECORDINGS: FileKind[] = ['retrace', 'redux-devtools']

/**
 * File access for an assistant, which may be acting on text that an app or a page gave it. Its
 * tools must not become a way to read or replace the user's other files. `chosen` is the user's own
 * `--session`, which may be anywhere.
 */
export function assistantFiles(workingDirectory: string, chosen: string | undefined): Files {
  const project = realpathSync.native(workingDirectory)
  // Desktop assistants start their servers in the root of the file system, which is no project.
  const isRoot = dirname(project) === project
  const isInProject = (path: string): boolean => !isRoot && isWithin(project, realPathOf(path))

  return {
    async read(path) {
      const isAllowed = path === chosen || isInProject(path)
      const opened = await openWithoutQuotes(path)
      if (isAllowed || RECORDINGS.includes(opened.kind)) return opened
      throw new Error(
        `Cannot read ${path}: outside the working directory, only recordings and Redux DevTools' exports are opened.`,
      )
    },

    async write(path, text, options) {
      if (!isInProject(path) && !/\.(retrace|json)$/i.test(path))
        throw new Error(
          `Cannot write ${path}: outside the working directory, the name must end in .retrace or .json.`,
        )
      const isTaken = lstatSync(path, { throwIfNoEntry: false }) !== undefined
      if (isTaken && !(await isRecording(path)))
        throw new Error(`Cannot write ${path}: it exists and is no recording. Choose another name.`)
      await writeOutput(path, text, options)
    },
  }
}

/**
 * The parser's errors quote the text, which may be a key or a password. Only the line number is
 * kept.
 */
async function openWithoutQuotes(path: string): Promise<ReturnType<typeof openFile>> {
  // A pipe may never end, and /dev/stdin is the assistant's own stream.
  if (existsSync(path) && !statSync(path).isFile())
    throw new Error(`Cannot read ${path}: it is not a regular file.`)
  const bytes = await readFileBytes(path)
  try {
    return openFile(bytes, path)
  } catch (error) {
    const line = /^line \d+/.exec(messageOf((error as Error).cause))?.[0]
    throw new Error(
      `Cannot read ${path}: it is not a recording, or is damaged${line ? ` in ${line}` : ''}. On the command line, "retrace log --session FILE" says more.`,
      { cause: error },
    )
  }
}

function isRecording(path: string): Promise<boolean> {
  return openWithoutQuotes(path).then(
    ({ kind }) => RECORDINGS.includes(kind),
    () => false,
  )
}

/** Where a path leads, even if its last parts do not exist yet. The system resolves `link/..`. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return dirname(path) === path ? resolve(path) : join(realPathOf(dirname(path)), basename(path))
  }
}
