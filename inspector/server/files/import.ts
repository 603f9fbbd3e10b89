import { openFile } from '../../../core/files/open.ts'
import { parseHeader } from '../../../core/recording/parse.ts'
import { newSessionId } from '../../../core/recording/records.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import type { Limits } from '../limits.ts'
import type { SessionStore } from '../sessions/session-store.ts'
import { unpack } from './read-bytes.ts'

/** Adds a file in any supported format as a session of its own, and gives that session's id. */
export async function importFile(
  bytes: Buffer,
  name: string,
  store: SessionStore,
  limits: Limits,
): Promise<string> {
  const plain = await unpack(bytes, limits.fileBytes).catch((cause: unknown) => {
    throw new Error(`Cannot read ${name}: ${messageOf(cause)}.`, { cause })
  })
  const { recording, text } = openFile(plain, name)
  const headerEnd = text.indexOf('\n') + 1
  const header = { ...parseHeader(text.slice(0, headerEnd)), session: newSessionId() }
  const batch = {
    lines: Buffer.from(text.slice(headerEnd)),
    sequence: recording.sequence,
    lastId: recording.history.entries.length,
  }
  store.add(header, batch, name.slice(0, 200))
  store.changes.now()
  return header.session
}
