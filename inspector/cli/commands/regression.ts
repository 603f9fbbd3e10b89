import { basename } from 'node:path'
import type { Entry } from '../../../core/history/entry.ts'
import { stepsOf } from '../../../core/recording/format.ts'
import type { Recording } from '../../../core/recording/recording.ts'
import { shrinkRecording } from '../../../core/regression/shrink.ts'
import { startsFresh, withRecordedResult } from '../../../core/regression/start.ts'
import { writeTest } from '../../../core/regression/test-source.ts'
import { checkRecording, hasPartialAction, verdictOf } from '../../../core/regression/verify.ts'
import { printable } from '../../../core/text/escape.ts'
import { parsePath } from '../../../core/text/path.ts'
import { plural } from '../../../core/text/units.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { changeRow } from '../../answers/change-rows.ts'
import type { Cell } from '../../answers/types.ts'
import { readRecording, writeOutput } from '../../sources/file.ts'
import { loadFunction } from '../../sources/module.ts'
import { importSpecifier } from '../../sources/modules/specifier.ts'
import { printNote } from '../../sources/note.ts'
import { computeStates } from '../../sources/run.ts'
import { UsageError } from '../../sources/usage-error.ts'
import { printAnswer, printRows } from '../terminal/output.ts'

interface Options {
  reducer: string
  out: string
  ignore?: string[]
  fails?: string
  throws?: boolean
  jest?: boolean
  json?: boolean
}

const SHOWN_ROWS = 20
const PROGRESS_MS = 250

export async function verify(file: string, options: Options): Promise<void> {
  const ignored = (options.ignore ?? []).map(parsePath)
  const { recording } = await readRecording(file)
  const check = checkRecording(recording, (await loadFunction(options.reducer)).call, ignored)
  const { difference, unchecked } = check
  const rows = (): Cell[][] => {
    const { entries } = recording.history
    const count = entries.filter(({ role }) => role !== 'gap').length - unchecked.length
    const checked = plural(count, unchecked.length > 0 ? 'other action' : 'action')
    if (!difference) return [[`The reducer agrees with all ${checked}.`]]
    const { entry, changes, error } = difference
    let what = 'no longer throws.'
    if (error !== undefined && entry.error === undefined) what = `now throws: ${messageOf(error)}`
    else if (changes.length > 0) what = 'gives another result (recorded → now):'
    printRows([[[printable(`#${entry.id} ${entry.action.type} ${what}`), 'red']]])
    return changes.slice(0, SHOWN_ROWS).map(changeRow)
  }
  printAnswer({ json: verdictOf(check), rows, notes: uncheckedNotes(unchecked) }, options.json)
  if (difference) process.exitCode = 1
}

export async function shrink(
  file: string,
  { reducer, fails, throws, out }: Options,
): Promise<void> {
  if (!fails && !throws)
    throw new UsageError('Say what the failure is: --fails MODULE, or --throws.')
  const { recording } = await readRecording(file)
  const { call } = await loadFunction(reducer)
  const failure = fails ? (await loadFunction(fails)).call : 'throws'
  let reported = Date.now()
  const { entries, text } = shrinkRecording(recording, call, failure, (left, tries) => {
    if (Date.now() - reported < PROGRESS_MS) return
    reported = Date.now()
    console.error(`${plural(left, 'action')} left after ${plural(tries, 'try', 'tries')}`)
  })
  await writeOutput(out, text)
  const total = plural(recording.history.entries.length, 'action')
  printRows([[printable(`Wrote ${entries.length} of ${total} to ${out}:`)]])
  printRows(
    entries
      .slice(0, SHOWN_ROWS)
      .map(({ id, action }) => [[String(id), 'gray'], printable(String(action.type))]),
  )
}

export async function test(file: string, options: Options): Promise<void> {
  const { out } = options
  const ignored = (options.ignore ?? []).map(parsePath)
  const { call, path, name } = await loadFunction(options.reducer)
  const read = async (): Promise<Recording> => {
    const { recording } = await readRecording(file)
    if (!recording.header.stateless) return recording
    return (await computeStates(recording, options.reducer)).recording
  }
  const recording = await read()
  const isFresh = startsFresh(recording, call)
  // The file is read again, as a reducer may mutate its actions.
  const unchecked = recording.history.entries.some(hasPartialAction)
    ? checkRecording(await read(), call, ignored).unchecked
    : []
  const steps = [...stepsOf(recording.history)].map(({ entry, state }) => ({
    entry: unchecked.some(({ id }) => id === entry.id) ? withRecordedResult(entry) : entry,
    state,
  }))
  const fixturePath = fixturePathFor(out)
  const { test, fixture } = writeTest({
    title: `the reducer gives the results recorded in ${basename(file)}`,
    base: recording.history.base,
    startsFresh: isFresh,
    steps,
    reducer: { from: importSpecifier(out, path), name },
    fixture: importSpecifier(out, fixturePath),
    framework: options.jest ? 'jest' : 'vitest',
    ignored,
  })
  await writeOutput(out, test, { isPrivate: false })
  if (fixture) await writeOutput(fixturePath, fixture, { isPrivate: false })
  printRows([[printable(`Wrote ${out}${fixture ? ` and ${fixturePath}` : ''}.`)]])
  uncheckedNotes(unchecked).forEach(printNote)
}

function uncheckedNotes(entries: Entry[]): string[] {
  return entries.map(
    ({ id }) =>
      `#${id} could not be checked, and keeps its recorded result: the reducer may need what was redacted or sanitized in its action.`,
  )
}

/** `cart.fixture.ts` for `cart.test.ts`. */
function fixturePathFor(testPath: string): string {
  const stem = testPath.replace(/(\.(test|spec))?\.\w+$/, '')
  const extension = /\.\w+$/.exec(testPath)?.[0] ?? '.js'
  return `${stem}.fixture${extension}`
}
