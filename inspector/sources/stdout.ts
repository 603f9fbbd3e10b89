import { Socket } from 'node:net'
import type { Writable } from 'node:stream'

const ESCAPE = '\x1b'
const COLOR = new RegExp(`${ESCAPE}\\[[\\d;]*m`, 'g')

/**
 * Set for the child process that runs a command with a module of the user's: to `terminal` or
 * `pipe`, for where its answers end up. It writes them to `ANSWERS_FD`.
 */
export const ANSWERS_VARIABLE = 'RETRACE_ANSWERS_TO'
export const ANSWERS_FD = 3

const answersTo = process.env[ANSWERS_VARIABLE]
// A process that the module starts is not that child.
Reflect.deleteProperty(process.env, ANSWERS_VARIABLE)

export const isModuleProcess = answersTo !== undefined

/** Where answers go. */
export const stdout: Writable = isModuleProcess
  ? new Socket({ fd: ANSWERS_FD, readable: false })
  : process.stdout

export const isTerminal = isModuleProcess ? answersTo === 'terminal' : !!process.stdout.isTTY

export function withoutColors(text: string): string {
  return text.replace(COLOR, '')
}

/** Ends the process, whatever timers run, once the pipes have taken all that was written. */
export async function exitWhenPrinted(): Promise<never> {
  for (const stream of new Set([process.stderr, process.stdout, stdout]))
    await new Promise((resolve) => stream.write('', resolve))
  process.exit()
}
