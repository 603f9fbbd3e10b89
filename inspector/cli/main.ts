#!/usr/bin/env node
import { CommanderError } from 'commander'
import { printable } from '../../core/text/escape.ts'
import { TextError } from '../../core/text/text-error.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { createProgram } from './program.ts'
import { UsageError } from './usage-error.ts'

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

const { program, staysRunning } = createProgram()
try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2
  else {
    console.error(`retrace: ${printable(messageOf(error).replace(/\s*\n[^]*/, ''))}`)
    process.exitCode = error instanceof UsageError || error instanceof TextError ? 2 : 1
  }
}
// A module of the user's may have left a timer running.
if (process.exitCode || !staysRunning()) process.stdout.write('', () => process.exit())
