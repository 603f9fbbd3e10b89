import { mkdir, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { type OpenedFile, openFile } from '../../core/files/open.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { readBytes } from '../server/files/read-bytes.ts'
import { describeDiskError } from '../server/storage/disk-error.ts'
import { type Note, printNote } from './note.ts'

/** How a command gets at the files that its caller names. */
export interface Files {
  read(path: string): Promise<OpenedFile>
  write(path: string, text: string, options?: WriteOptions): Promise<void>
}

interface WriteOptions {
  /** Readable by the owner alone, as a state may hold personal data. Default: true. */
  isPrivate?: boolean
  note?: Note | undefined
}

/** For a person at the command line, who may name any file. */
export const anyFiles: Files = { read: readRecording, write: writeOutput }

/** Reads a file in any supported format. */
export async function readRecording(path: string): Promise<OpenedFile> {
  return openFile(await readFileBytes(path), path)
}

export function readFileBytes(path: string): Promise<Buffer> {
  return readBytes(path).catch((cause: unknown) => {
    throw new Error(`Cannot read ${path}: ${messageOf(cause)}.`, { cause })
  })
}

/** Creates the file's directory if need be, and says so, as a typing error may be the cause. */
export async function writeOutput(
  path: string,
  text: string,
  { isPrivate = true, note = printNote }: WriteOptions = {},
): Promise<void> {
  try {
    if (await mkdir(dirname(path), { recursive: true }))
      note(`Created the directory ${dirname(path)}.`)
    await writeFile(path, text, isPrivate ? { mode: 0o600 } : {})
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${describeDiskError(cause)}.`, { cause })
  }
}
