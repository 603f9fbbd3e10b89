import { Console } from 'node:console'
import { syncBuiltinESMExports } from 'node:module'

/** Where answers go, also after `divertStdout`. */
export const { stdout } = process

/** Sends all that other code prints from now on to stderr, so that stdout holds answers alone. */
export function divertStdout(): void {
  const { stderr } = process
  // Loggers take the stream, or its file descriptor, from here.
  Object.defineProperty(process, 'stdout', { get: () => stderr, configurable: true })
  Object.assign(console, new Console(stderr))
  syncBuiltinESMExports()
}

/** Ends the process, whatever timers run, once a pipe has taken all that was written. */
export function exitWhenPrinted(): void {
  process.stderr.write('', () => stdout.write('', () => process.exit()))
}
