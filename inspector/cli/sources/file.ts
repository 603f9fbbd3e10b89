import { mkdir, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { type OpenedFile, openFile } from '../../../core/files/open.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { readBytes } from '../../server/files/read-bytes.ts'
import { describeDiskError } from '../../server/storage/disk-error.ts'

/** Reads a file in any supported format. */
export async function readRecording(path: string): Promise<OpenedFile> {
  const bytes = await readBytes(path).catch((cause: unknown) => {
    throw new Error(`Cannot read ${path}: ${messageOf(cause)}.`, { cause })
  })
  return openFile(bytes, path)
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
