import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:os'
import type { Readable } from 'node:stream'
import { printable } from '../../core/text/escape.ts'
import {
  ANSWERS_FD,
  ANSWERS_VARIABLE,
  exitWhenPrinted,
  isTerminal,
  stdout,
  withoutColors,
} from '../sources/stdout.ts'

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/**
 * Runs this command in a child process, and ends as that does. A module of the user's can write to
 * file descriptor 1 itself, as pino does, and Node cannot point that elsewhere. So the child answers
 * on another one, and all else that it prints goes to stderr: escaped, as it may quote a recording.
 */
export async function runInModuleProcess(): Promise<never> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'pipe', 'pipe', 'pipe'],
    env: { ...process.env, [ANSWERS_VARIABLE]: isTerminal ? 'terminal' : 'pipe' },
  })
  for (const signal of ENDING_SIGNALS) process.on(signal, () => child.kill(signal))
  process.on('exit', () => child.kill())

  const answers = child.stdio[ANSWERS_FD] as Readable
  answers.pipe(stdout, { end: false })
  for (const printed of [child.stdout!, child.stderr!])
    printed.setEncoding('utf8').on('data', (text: string) => {
      process.stderr.write(withoutColors(text).replace(/[^\n\t]+/g, printable))
    })

  const [code, signal] = (await once(child, 'close')) as [number, NodeJS.Signals | null]
  // As a shell reports a death by a signal.
  process.exitCode = signal ? 128 + constants.signals[signal] : code
  return exitWhenPrinted()
}
