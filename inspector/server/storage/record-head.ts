/** Enough of a line to hold its number, kind and id. */
export const HEAD_BYTES = 100

export interface RecordHead {
  n: number
  /** The id of the entry that the record holds; 0 if it holds none. */
  id: number
}

/** Reads the start of a line as Retrace writes it, however long the line is. */
export function recordHead(line: Buffer): RecordHead | undefined {
  const head = /^\{"n":(\d{1,15}),"kind":"[a-z]+",(?:"id":(\d{1,15}))?/.exec(
    line.toString('latin1', 0, HEAD_BYTES),
  )
  return head ? { n: Number(head[1]), id: Number(head[2] ?? 0) } : undefined
}
