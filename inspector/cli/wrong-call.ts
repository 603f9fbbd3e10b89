import { statSync } from 'node:fs'
import type { Command, CommanderError } from 'commander'

/** Whether a first argument is meant as a command, and not as an option or file for `serve`. */
export function isCommandWord(argument: string | undefined): boolean {
  if (argument === undefined || !/^[a-z][a-z-]*$/i.test(argument)) return false
  return statSync(argument, { throwIfNoEntry: false })?.isDirectory() ?? true
}

/** Commander's complaint on one line, with what to try next. */
export function describeWrongCall(error: CommanderError, program: Command, args: string[]): string {
  const names = program.commands.map((command) => command.name())
  const named = args.find((argument) => names.includes(argument))
  const complaint = error.message
    .replace(/^error: /, '')
    .replace(/\n\((Did you mean .*)\)$/, '. $1')
  const sentence = /[.?]$/.test(complaint) ? complaint : `${complaint}.`

  if (error.code === 'commander.unknownCommand') {
    const cause = sentence.replace(
      /^unknown command '(.*?)'/,
      '"$1" is neither a command nor a file',
    )
    return `${cause} "retrace --help" lists the commands.`
  }
  if (named && args[0]!.startsWith('-')) {
    const rest = args.filter((_, index) => index !== args.indexOf(named))
    return `The command goes before its options: retrace ${named} ${rest.join(' ')}`
  }
  return `${sentence} "retrace ${named ?? 'serve'} --help" shows how it is called.`
}
