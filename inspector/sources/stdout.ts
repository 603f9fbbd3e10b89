import { Console } from 'node:console'
import { syncBuiltinESMExports } from 'node:module'
import { StringDecoder } from 'node:string_decoder'
import { printable } from '../../core/text/escape.ts'

const ESCAPE = '\x1b'
const COLOR = new RegExp(`${ESCAPE}\\[[\\d;]*m`, 'g')

/** Where answers go, also after `divertStdout`. */
export const { stdout } = process

/**
 * Sends all that other code prints from now on to stderr, so that stdout holds answers alone. It is
 * escaped there, as it may quote a recording.
 */
export function divertStdout(): void {
  const { stderr } = process
  if (process.stdout === (stderr as unknown)) return
  const write = stderr.write.bind(stderr) as (...args: unknown[]) => boolean
  const decoder = new StringDecoder()
  stderr.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    const text = withoutColors(typeof chunk === 'string' ? chunk : decoder.write(chunk))
    const onWritten = rest.find((argument) => typeof argument === 'function')
    return write(text.replace(/[^\n\t]+/g, printable), onWritten)
  }
  // Loggers take the stream, or its file descriptor, from here.
  Object.defineProperty(process, 'stdout', { get: () => stderr, configurable: true })
  Object.assign(console, new Console(stderr))
  syncBuiltinESMExports()
}

export function withoutColors(text: string): string {
  return text.replace(COLOR, '')
}

/** Ends the process, whatever timers run, once a pipe has taken all that was written. */
export function exitWhenPrinted(): void {
  process.stderr.write('', () => stdout.write('', () => process.exit()))
}
