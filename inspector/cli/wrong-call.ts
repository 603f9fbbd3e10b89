import { existsSync, statSync } from 'node:fs'
import type { Command, CommanderError } from 'commander'
import { didYouMean } from '../sources/nearest-word.ts'

const LISTS_COMMANDS = '"retrace --help" lists the commands.'
/** The arguments that may well be a file's name. */
const TAKE_FILES = ['file', 'session', 'text']

/** Whether a first argument is meant as a command, and not as an option or file for `serve`. */
export function isCommandWord(argument: string | undefined): boolean {
  if (argument === undefined || !/^[a-z][a-z-]*$/i.test(argument)) return false
  return statSync(argument, { throwIfNoEntry: false })?.isDirectory() ?? true
}

/** Commander's complaint on one line, with what to try next. */
export function describeWrongCall(error: CommanderError, program: Command, args: string[]): string {
  const names = program.commands.map((command) => command.name())
  const [first = '', second = ''] = args
  // Commander answers `help WORD` in this way if there is no such command.
  if (error.code === 'commander.help')
    return `"${second}" is not a command.${didYouMean(second, names)} ${LISTS_COMMANDS}`
  if (error.code === 'commander.unknownCommand') {
    const nearest = didYouMean(first, [...names, 'help', '--version'])
    return `"${first}" is neither a command nor a file.${nearest} ${LISTS_COMMANDS}`
  }

  const named = args.find((argument) => names.includes(argument))
  if (named && first.startsWith('-')) {
    const rest = args.filter((_, index) => index !== args.indexOf(named))
    return `The command goes before its options: retrace ${named} ${rest.join(' ')}`
  }
  const command = program.commands.find((it) => it.name() === (named ?? 'serve'))!
  const complaint = error.message.replace(/^error: /, '')
  const unknown = /^unknown option '([^=']*)/.exec(complaint)?.[1]
  if (unknown === '--session' && command.registeredArguments[0]?.name() === 'file') {
    const rest = args.filter((it) => it !== unknown).map((it) => it.replace(/^--session=/, ''))
    return `${command.name()} takes its file without --session: retrace ${rest.join(' ')}`
  }
  const flags = [...command.options.flatMap(({ long }) => long ?? []), '--help']
  const nearest = unknown ? didYouMean(unknown, named ? flags : [...flags, '--version']) : ''
  const sentence = /[.?]$/.test(complaint) ? complaint : `${complaint}.`
  return `${sentence}${nearest} "retrace ${command.name()} --help" shows how it is called.`
}

/** The likely cause of a call's failure, if it has a recording's name where a path or id belongs. */
export function describeMisplacedFile(program: Command, args: string[]): string | undefined {
  const command = program.commands.find((it) => it.name() === args[0])
  const takesSession = command?.options.some(({ long }) => long === '--session')
  if (!command || !takesSession || command.getOptionValue('session') !== undefined) return undefined
  const file = command.args.find((argument, index) => {
    const isRecording =
      argument.endsWith('.retrace') || (/\.(jsonl?|gz)$/.test(argument) && existsSync(argument))
    const parameter = command.registeredArguments[index]?.name() ?? ''
    return isRecording && !argument.startsWith('-') && !TAKE_FILES.includes(parameter)
  })
  if (file === undefined) return undefined
  const call = args.map((argument) => (argument === file ? `--session ${file}` : argument))
  return `"${file}" is a file, which goes after --session: retrace ${call.join(' ')}`
}
