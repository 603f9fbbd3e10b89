import { openFile } from '../../../core/files/open.ts'
import { type Header, newRunId } from '../../../core/recording/records.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { unpack } from './read-bytes.ts'

/** What the server needs to know of a converted file, beside its lines. */
export interface Outline {
  header: Header
  /** The number of the last record. */
  sequence: number
  actions: number
  /** What the run is called in the list. */
  label: string
}

export interface Converted extends Outline {
  /** The records without the header, in pieces. */
  lines: Buffer[]
}

export interface ConvertOptions {
  name: string
  /** The most bytes that the file may have once unzipped. */
  limit: number
}

/** Turns a file in any supported format into a checked recording with a run id of its own. */
export async function convert(
  bytes: Buffer,
  { name, limit }: ConvertOptions,
  onProgress?: (fraction: number) => void,
): Promise<Converted> {
  const plain = await unpack(bytes, limit).catch((cause: unknown) => {
    throw new Error(`Cannot read ${name}: ${messageOf(cause)}.`, { cause })
  })
  const { recording, text, sender } = openFile(plain, name, onProgress)
  return {
    header: { ...recording.header, session: newRunId() },
    sequence: recording.sequence,
    actions: recording.history.entries.length,
    label: sender ? `${name} from ${sender}` : name,
    lines: [Buffer.from(text.slice(text.indexOf('\n') + 1))],
  }
}
