// A program of its own, which `convertInChild` starts: a file comes in on stdin, and its records
// go out on stdout.
import { messageOf } from '../../../core/values/opaque.ts'
import { convert, type ConvertOptions, type Outline } from './convert.ts'

export type ConverterMessage =
  | { type: 'progress'; fraction: number }
  | { type: 'outline'; outline: Outline }
  | { type: 'error'; message: string }

const PROGRESS_MS = 100

const send = (message: ConverterMessage): Promise<unknown> =>
  new Promise((sent) => process.send!(message, sent))

let reported = 0
function reportProgress(fraction: number): void {
  if (Date.now() - reported < PROGRESS_MS) return
  reported = Date.now()
  void send({ type: 'progress', fraction })
}

try {
  const options = JSON.parse(process.argv[2]!) as ConvertOptions
  const bytes = Buffer.concat(await process.stdin.toArray())
  const { lines, ...outline } = await convert(bytes, options, reportProgress)
  await send({ type: 'outline', outline })
  for (const piece of lines) process.stdout.write(piece)
} catch (error) {
  await send({ type: 'error', message: messageOf(error) })
}
