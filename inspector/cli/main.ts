#!/usr/bin/env node
import { CommanderError } from 'commander'
import { printable } from '../../core/text/escape.ts'
import { TextError } from '../../core/text/text-error.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { createProgram } from './program.ts'
import { exitWhenPrinted, stdout } from '../sources/stdout.ts'
import { UsageError } from '../sources/usage-error.ts'
import { describeWrongCall } from './wrong-call.ts'

// A reader such as `head` that has seen enough is no failure.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(`Cannot print the answer: ${error.message}`, 1)
  process.exit()
})

const args = process.argv.slice(2)
const { program, staysRunning } = createProgram(args)
try {
  await program.parseAsync(args, { from: 'user' })
} catch (error) {
  if (!(error instanceof CommanderError)) {
    const isWrongCall = error instanceof UsageError || error instanceof TextError
    fail(messageOf(error).replace(/\s*\n[^]*/, ''), isWrongCall ? 2 : 1)
  } else if (error.code === 'commander.help') process.exitCode = error.exitCode === 0 ? 0 : 2
  else if (error.exitCode !== 0) fail(describeWrongCall(error, program, args), 2)
}
// A module of the user's may have left a timer running.
if (process.exitCode || !staysRunning()) exitWhenPrinted()

function fail(message: string, exitCode: number): void {
  console.error(`retrace: ${printable(message)}`)
  process.exitCode = exitCode
}
