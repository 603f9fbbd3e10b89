import { rm } from 'node:fs/promises'
import { headerLine } from '../../../core/recording/records.ts'
import type { Context } from '../context.ts'
import { SMALL_JSON_BYTES } from '../json-size.ts'
import { MAX_LABEL_LENGTH } from '../limits.ts'
import { convertInChild, type Job } from './convert-in-child.ts'
import { convert, type Converted, type ConvertOptions } from './convert.ts'
import { isGzip } from './read-bytes.ts'

/** Adds a file in any supported format as a new run, and gives its id. */
export async function importFile(
  content: AsyncGenerator<Buffer>,
  name: string,
  { store, limits }: Context,
  job: Job,
): Promise<string> {
  const options = { name, limit: limits.fileBytes }
  const { header, lines, sequence, actions, label } = await convertAnySize(content, options, job)
  // The store writes synchronously, which for a large file would hold up every app.
  const whole = [Buffer.from(headerLine(header)), ...lines]
  const draft = await store.directory?.writeDraft(header.session, whole)
  try {
    job.signal.throwIfAborted()
    const batch = { lines: Buffer.concat(draft ? [] : lines), sequence, lastId: actions }
    store.add(header, batch, label.slice(0, MAX_LABEL_LENGTH), draft)
  } finally {
    if (draft) await rm(draft, { force: true })
  }
  store.changes.now()
  return header.session
}

/** A small file takes less time to convert than a process takes to start. */
async function convertAnySize(
  content: AsyncGenerator<Buffer>,
  options: ConvertOptions,
  job: Job,
): Promise<Converted> {
  const head: Buffer[] = []
  for (let size = 0; size <= SMALL_JSON_BYTES;) {
    const next = await content.next()
    if (next.done) {
      const bytes = Buffer.concat(head)
      // Either can stand for many times its size.
      if (isGzip(bytes) || bytes.includes('"spliced"')) break
      return convert(bytes, options)
    }
    head.push(next.value)
    size += next.value.length
  }
  async function* all(): AsyncGenerator<Buffer> {
    yield* head
    yield* content
  }
  return convertInChild(all(), options, job)
}
