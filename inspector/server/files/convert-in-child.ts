import { fork } from 'node:child_process'
import { once } from 'node:events'
import { pipeline } from 'node:stream/promises'
import { builtFile } from '../built-file.ts'
import type { Converted, ConvertOptions, Outline } from './convert.ts'
import type { ConverterMessage } from './converter.ts'

export interface Job {
  signal: AbortSignal
  onProgress(fraction: number): void
}

/**
 * Converts a file while the server goes on with its work. A process, unlike a worker thread, cannot
 * take the server with it when it runs out of memory.
 */
export async function convertInChild(
  content: AsyncIterable<Buffer>,
  options: ConvertOptions,
  { signal, onProgress }: Job,
): Promise<Converted> {
  const child = fork(builtFile('converter.js'), [JSON.stringify(options)], {
    execArgv: process.execArgv.filter((flag) => /^--max.old.space.size=/.test(flag)),
    stdio: ['pipe', 'pipe', 'ignore', 'ipc'],
    signal,
  })
  let outline: Outline | undefined
  let failure: string | undefined
  const lines: Buffer[] = []
  child.stdout!.on('data', (piece: Buffer) => lines.push(piece))
  child.on('message', (message: ConverterMessage) => {
    if (message.type === 'progress') onProgress(message.fraction)
    else if (message.type === 'error') failure = message.message
    else outline = message.outline
  })
  try {
    await Promise.all([pipeline(content, child.stdin!).catch(ignoreEarlyEnd), once(child, 'close')])
  } finally {
    child.kill()
  }
  if (outline && child.exitCode === 0) return { ...outline, lines }
  const end = child.signalCode ?? `code ${child.exitCode}`
  // V8 aborts when its heap is full, which Windows reports as code 134, and Linux kills when all is.
  const cause = ['SIGABRT', 'SIGKILL', 'SIGTRAP', 'code 134'].includes(end)
    ? 'it needs more memory than Node has. Raise --max-old-space-size in NODE_OPTIONS'
    : `the process that read it ended with ${end}`
  throw new Error(failure ?? `Cannot read ${options.name}: ${cause}.`)
}

/** If the child ended before it had read all, its end says more than the broken pipe. */
function ignoreEarlyEnd(error: NodeJS.ErrnoException): void {
  if (!['EPIPE', 'EOF', 'ERR_STREAM_PREMATURE_CLOSE'].includes(error.code ?? '')) throw error
}
