import { mkdir, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { type OpenedFile, openFile } from '../../core/files/open.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { readBytes } from '../server/files/read-bytes.ts'
import { describeDiskError } from '../server/storage/disk-error.ts'

/** How a command gets at the files that its caller names. */
export interface Files {
  read(path: string): Promise<OpenedFile>
  write(path: string, text: string): Promise<void>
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

/** `isPrivate`: readable by the owner alone, as a state may hold personal data. */
export async function writeOutput(path: string, text: string, isPrivate = true): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true })
    await writeFile(path, text, isPrivate ? { mode: 0o600 } : {})
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${describeDiskError(cause)}.`, { cause })
  }
}
