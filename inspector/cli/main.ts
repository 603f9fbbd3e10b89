#!/usr/bin/env node
import { inspect } from 'node:util'
import { CommanderError } from 'commander'
import { printable, printableLines } from '../../core/text/escape.ts'
import { TextError } from '../../core/text/text-error.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { createProgram } from './program.ts'
import { exitWhenPrinted, stdout } from '../sources/stdout.ts'
import { UsageError } from '../sources/usage-error.ts'
import { describeMisplacedFile, describeWrongCall } from './wrong-call.ts'

// A reader such as `head` that has seen enough is no failure.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(`Cannot print the answer: ${error.message}`, 1)
  process.exit()
})

// A module of the user's may throw any text from a timer, and Node would print that unescaped.
process.on('uncaughtException', (error) => {
  console.error(`retrace: ${printableLines(inspect(error))}`)
  process.exit(1)
})

const args = process.argv.slice(2)
const { program, staysRunning } = createProgram(args)
try {
  await program.parseAsync(args, { from: 'user' })
} catch (error) {
  const isHelpOrVersion = error instanceof CommanderError && error.exitCode === 0
  if (!isHelpOrVersion) report(error)
}
// A module of the user's may have left a timer running.
if (process.exitCode || !staysRunning()) await exitWhenPrinted()

function report(error: unknown): void {
  const wrongCall =
    describeMisplacedFile(program, args) ??
    (error instanceof CommanderError ? describeWrongCall(error, program, args) : undefined)
  if (wrongCall !== undefined) return fail(wrongCall, 2)
  const isWrongValue = error instanceof UsageError || error instanceof TextError
  fail(messageOf(error).replace(/\s*\n[^]*/, ''), isWrongValue ? 2 : 1)
}

function fail(message: string, exitCode: number): void {
  console.error(`retrace: ${printable(message)}`)
  process.exitCode = exitCode
}
