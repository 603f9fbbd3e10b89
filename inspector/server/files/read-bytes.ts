import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import { createGunzip } from 'node:zlib'
import { messageOf } from '../../../core/values/opaque.ts'
import { assertParsable } from '../json-size.ts'
import { limits, MEGABYTE, megabytes } from '../limits.ts'
import { describeDiskError } from '../storage/disk-error.ts'

// Errors here complete a sentence such as "Cannot read bug.retrace: …".

/** A file's bytes, unzipped if need be, within the limits on size and nesting. */
export async function readBytes(path: string): Promise<Buffer> {
  const tooLarge = new Error(`it is larger than the limit of ${megabytes(limits.fileBytes)}`)
  const chunks: Buffer[] = []
  let size = 0
  try {
    if ((await stat(path)).size > limits.fileBytes) throw tooLarge
    // A pipe has no size to ask for.
    for await (const chunk of createReadStream(path, { highWaterMark: MEGABYTE })) {
      if ((size += (chunk as Buffer).length) > limits.fileBytes) throw tooLarge
      chunks.push(chunk as Buffer)
    }
  } catch (cause) {
    throw new Error(describeDiskError(cause), { cause })
  }
  return unpack(Buffer.concat(chunks.splice(0)), limits.fileBytes)
}

/** The same for bytes that came another way. */
export async function unpack(bytes: Buffer, limit: number): Promise<Buffer> {
  const plain = isGzip(bytes) ? await gunzip(bytes, limit) : bytes
  assertParsable(plain)
  return plain
}

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

/** Measures first and keeps nothing, so that a bomb is refused without taking any memory. */
async function gunzip(bytes: Buffer, limit: number): Promise<Buffer> {
  let size = 0
  for await (const chunk of inflate(bytes)) {
    if ((size += chunk.length) > limit)
      throw new Error(`unzipped, it is larger than the limit of ${megabytes(limit)}`)
  }
  const plain = Buffer.allocUnsafe(size)
  let offset = 0
  for await (const chunk of inflate(bytes)) offset += chunk.copy(plain, offset)
  return plain
}

async function* inflate(bytes: Buffer): AsyncGenerator<Buffer> {
  try {
    yield* createGunzip({ chunkSize: MEGABYTE }).end(bytes)
  } catch (cause) {
    throw new Error(`its gzip data is damaged (${messageOf(cause)})`, { cause })
  }
}
