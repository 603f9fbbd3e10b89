import { basename } from 'node:path'
import { stepsOf } from '../../../core/recording/format.ts'
import { shrinkRecording } from '../../../core/regression/shrink.ts'
import { startsFresh } from '../../../core/regression/start.ts'
import { writeTest } from '../../../core/regression/test-source.ts'
import { firstDifference, verdictOf } from '../../../core/regression/verify.ts'
import { printable } from '../../../core/text/escape.ts'
import { parsePath } from '../../../core/text/path.ts'
import { plural } from '../../../core/text/units.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { changeRow } from '../../answers/change-rows.ts'
import type { Cell } from '../../answers/types.ts'
import { readRecording, writeOutput } from '../../sources/file.ts'
import { loadFunction } from '../../sources/module.ts'
import { importSpecifier } from '../../sources/modules/specifier.ts'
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
  const difference = firstDifference(recording, (await loadFunction(options.reducer)).call, ignored)
  const rows = (): Cell[][] => {
    if (!difference)
      return [
        [`The reducer agrees with all ${plural(recording.history.entries.length, 'action')}.`],
      ]
    const { entry, changes, error } = difference
    let what = 'no longer throws.'
    if (error !== undefined && entry.error === undefined) what = `now throws: ${messageOf(error)}`
    else if (changes.length > 0) what = 'gives another result (recorded → now):'
    printRows([[[printable(`#${entry.id} ${entry.action.type} ${what}`), 'red']]])
    return changes.slice(0, SHOWN_ROWS).map(changeRow)
  }
  printAnswer({ json: verdictOf(difference), rows }, options.json)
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
  let { recording } = await readRecording(file)
  if (recording.header.stateless) ({ recording } = await computeStates(recording, options.reducer))
  const fixturePath = fixturePathFor(out)
  const { test, fixture } = writeTest({
    title: `the reducer gives the results recorded in ${basename(file)}`,
    base: startsFresh(recording, call) ? undefined : recording.history.base,
    steps: [...stepsOf(recording.history)],
    reducer: { from: importSpecifier(out, path), name },
    fixture: importSpecifier(out, fixturePath),
    framework: options.jest ? 'jest' : 'vitest',
    ignored,
  })
  await writeOutput(out, test, { isPrivate: false })
  if (fixture) await writeOutput(fixturePath, fixture, { isPrivate: false })
  printRows([[printable(`Wrote ${out}${fixture ? ` and ${fixturePath}` : ''}.`)]])
}

/** `cart.fixture.ts` for `cart.test.ts`. */
function fixturePathFor(testPath: string): string {
  const stem = testPath.replace(/(\.(test|spec))?\.\w+$/, '')
  const extension = /\.\w+$/.exec(testPath)?.[0] ?? '.js'
  return `${stem}.fixture${extension}`
}
