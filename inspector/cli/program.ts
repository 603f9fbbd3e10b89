import { Command, InvalidArgumentError, Option } from 'commander'
import { DEFAULT_HOST, DEFAULT_PORT, DEFAULT_URL } from '../../core/protocol.ts'
import { version } from '../../package.json'
import { FILTER_HELP } from '../answers/filter-help.ts'
import { didYouMean } from '../sources/nearest-word.ts'
import { isModuleProcess } from '../sources/stdout.ts'
import { isCommandWord } from './wrong-call.ts'

// Declares the commands. Each is imported only once it is chosen, which keeps every start quick.

const WHOLE = /^#?\d{1,15}$/

function wholeNumber(text: string): number {
  if (!WHOLE.test(text)) throw new InvalidArgumentError('Expected a whole number.')
  return Number(text.replace('#', ''))
}

function entryOrLatest(text: string): number | 'latest' {
  if (text === 'latest') return text
  if (WHOLE.test(text)) return wholeNumber(text)
  throw new InvalidArgumentError(
    `Expected a whole number or "latest".${didYouMean(text, ['latest'])}`,
  )
}

function port(text: string): number {
  if (wholeNumber(text) > 65535) throw new InvalidArgumentError('Expected a port up to 65535.')
  return wholeNumber(text)
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('Expected a number above 0.')
  return Number(text)
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value]

const reading = () => import('./commands/read.ts')
const control = () => import('./commands/control.ts')
const regression = () => import('./commands/regression.ts')

export function createProgram(args: string[]): { program: Command; staysRunning: () => boolean } {
  let chosen = ''
  const program = new Command('retrace')
    .description('A time-travel inspector for Redux.')
    .version(version)
    .exitOverride()
    // wrong-call.ts words the errors.
    .configureOutput({ writeErr: () => {} })
    .showSuggestionAfterError(false)
    .hook('preAction', async (_, action) => {
      chosen = action.name()
      if (action.opts().reducer && !isModuleProcess)
        await (await import('./module-process.ts')).runInModuleProcess()
    })
    .addHelpText('after', '\nExample:\n  retrace blame cart.total --session bug.retrace')

  const command = (usage: string, about: string, example: string, isDefault = false): Command =>
    program
      .command(usage, { isDefault })
      .description(about)
      .addHelpText('after', `\nExample:\n  retrace ${example}`)
  const withServer = (...args: Parameters<typeof command>): Command =>
    command(...args).addOption(
      new Option('--url <address>', "the server's http:// address")
        .env('RETRACE_URL')
        .default(DEFAULT_URL),
    )
  const withSession = (...args: Parameters<typeof command>): Command =>
    withServer(...args).option(
      '--session <which>',
      'an id, an app name or a file (default: the one that the window opens on)',
    )
  const readCommand = (...args: Parameters<typeof command>): Command =>
    withSession(...args)
      .option('--reducer <module>', 'computes the states of a file that has none')
      .option('--json', 'prints JSON')
  const controlCommand = (...args: Parameters<typeof command>): Command =>
    withSession(...args).option('--json', 'prints JSON')
  const withReducer = (...args: Parameters<typeof command>): Command =>
    command(...args).requiredOption(
      '--reducer <module>',
      'a JS or TS file; file.ts#name for a named export',
    )
  const at = ['--at <id>', 'the state after this entry (default: the latest)', wholeNumber] as const
  const ignore = [
    '--ignore <path>',
    'a value that may differ; * is any key (repeatable)',
    repeated,
  ] as const

  command(
    'serve [file]',
    'starts the inspector, with a file open if one is given',
    'bug.retrace --port 0',
    !isCommandWord(args[0]),
  )
    .option('--port <number>', `0 takes a free one (default: ${DEFAULT_PORT})`, port)
    .option('--host <address>', `beyond loopback, a token is required (default: ${DEFAULT_HOST})`)
    .option('--dir <directory>', 'where recordings are saved (default: your data directory)')
    .option('--no-save', 'keeps recordings in memory only')
    .option('--no-open', 'opens no window')
    .option('--keep-days <days>', 'deletes older runs, unless pinned (default: 14)', positive)
    .option(
      '--keep-megabytes <size>',
      'deletes the oldest runs past this total (default: 2048)',
      positive,
    )
    .option('--allow-host <name>', 'another name for this server (repeatable)', repeated)
    .option('--allow-origin <origin>', 'lets pages of this origin record (repeatable)', repeated)
    .addOption(
      new Option(
        '--token <token>',
        'asks every client for this token; other users can see a flag, so prefer the variable',
      ).env('RETRACE_TOKEN'),
    )
    .option('--root <directory>', 'the project whose files open in an editor (default: this one)')
    .action(async (file, options) => (await import('./commands/serve.ts')).serve(file, options))

  withServer(
    'sessions',
    'lists the runs that the server has, by app and page load',
    'sessions --json',
  )
    .option('--all', "lists libraries' stores, unused twins and earlier server renders too")
    .option('--json', 'prints JSON')
    .action(async (options) => (await reading()).sessions(options))
  readCommand('log', 'lists the actions', `log --filter 'cart/* -is:noop' --follow`)
    .option('--filter <query>', FILTER_HELP)
    .option('-f, --follow', 'goes on printing new actions; with --json, one on each line')
    .action(async (options) => (await reading()).log(options))
  readCommand('state [path]', 'prints the state, or a part of it', `state 'cart.items[2]' --at 41`)
    .option(...at)
    .action(async (path, options) => (await reading()).run('state', { ...options, path }))
  readCommand('diff', 'prints what an entry changed, or what differs between two', 'diff 41')
    .argument('<id>', 'an entry', wholeNumber)
    .argument('[id2]', 'another entry', wholeNumber)
    .action(async (id, id2, options) => (await reading()).run('diff', { ...options, id, id2 }))
  readCommand('blame <path>', 'lists the actions that changed a value', 'blame cart.total')
    .option(...at)
    .action(async (path, options) => (await reading()).run('blame', { ...options, path }))
  readCommand('search <text>', 'finds keys and values in the state', 'search mug --at 41')
    .option(...at)
    .action(async (text, options) => (await reading()).run('search', { ...options, text }))
  readCommand(
    'problems',
    'lists errors, mutations, NaNs and other trouble',
    'problems --json',
  ).action(async (options) => (await reading()).run('problems', options))
  readCommand('action', "prints an entry's action", 'action 41')
    .argument('<id>', 'an entry', wholeNumber)
    .action(async (id, options) => (await reading()).action(id, options))
  readCommand(
    'trace',
    'shows the line that dispatched an action, and the one that wrote a value',
    'trace 41 cart.total',
  )
    .argument('<id>', 'an entry', wholeNumber)
    .argument('[path]', 'a value that it changed; needs the running app')
    .action(async (id, path, options) => (await reading()).trace(id, path, options))
  readCommand(
    'requests',
    'lists the calls of async thunks and RTK Query',
    'requests --json',
  ).action(async (options) => (await reading()).requests(options))
  readCommand('compare', 'finds where this run and another first diverge', 'compare good.retrace')
    .argument('<session>', 'the other run: an id, an app name, a file or "previous"')
    .action(async (other, options) => (await reading()).compare(other, options))

  controlCommand(
    'dispatch <action>',
    'dispatches an action, written as JSON5',
    `dispatch "{ type: 'cart/cleared' }"`,
  ).action(async (action, options) => (await control()).run('dispatch', { ...options, action }))
  controlCommand('jump', 'has the app show the state after an entry', 'jump 41')
    .argument('<id>', 'an entry, or "latest"', entryOrLatest)
    .action(async (id, options) => (await control()).run('jump', { ...options, id }))
  controlCommand('skip', 'has the app recompute its state without an entry', 'skip 41')
    .argument('<id>', 'an entry', wholeNumber)
    .option('--undo', 'takes the entry in again')
    .action(async (id, options) => (await control()).run('skip', { ...options, id }))
  controlCommand(
    'replay',
    "runs the actions through the app's present reducer",
    'replay --from previous',
  )
    .option('--from <run>', 'runs the actions of another run, a file or the "previous" run')
    .option('--reload', 'reloads the page first, for a hot update that keeps the old reducer')
    .action(async (options) => (await control()).run('replay', options))
  controlCommand(
    'import <file>',
    'loads a file into the app; with no app, into the server',
    'import bug.retrace',
  ).action(async (file, options) => (await control()).run('import', { ...options, file }))
  readCommand(
    'export <file>',
    'writes a run to a file',
    'export state.json --format redux-devtools',
  )
    .addOption(
      new Option('--format <format>').choices(['retrace', 'redux-devtools']).default('retrace'),
    )
    .option('--no-source', 'leaves out the lines of your source that its traces hold')
    .action(async (file, options) => (await control()).run('export', { ...options, file }))

  withReducer(
    'verify <file>',
    "checks a recording against today's reducer",
    'verify bug.retrace --reducer src/reducer.ts --ignore meta.updatedAt',
  )
    .option(...ignore)
    .option('--json', 'prints JSON')
    .action(async (file, options) => (await regression()).verify(file, options))
  withReducer(
    'shrink <file>',
    'cuts a recording down to the actions that make it fail',
    'shrink bug.retrace --reducer src/reducer.ts --fails is-nan.ts --out small.retrace',
  )
    .option('--fails <module>', 'its default export takes a state, and is true for a bad one')
    .addOption(new Option('--throws', 'the failure is that the reducer throws').conflicts('fails'))
    .requiredOption('--out <file>', 'the recording to write')
    .action(async (file, options) => (await regression()).shrink(file, options))
  withReducer(
    'test <file>',
    'writes a test that asserts the recorded results',
    'test small.retrace --reducer src/reducer.ts --out cart.test.ts',
  )
    .requiredOption('--out <file>', 'the test to write')
    .option('--jest', 'for Jest, not Vitest')
    .option(...ignore)
    .action(async (file, options) => (await regression()).test(file, options))

  withSession('mcp', 'serves the commands to a coding assistant, on stdio', 'mcp --allow-control')
    .option('--reducer <module>', 'computes the states of a file that has none')
    .option('--allow-control', 'also offers the commands that control the app')
    .action(async (options) => (await import('../mcp/server.ts')).serveMcp(options))

  return { program, staysRunning: () => chosen === 'serve' || chosen === 'mcp' }
}
