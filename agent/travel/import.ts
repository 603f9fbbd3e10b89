import { parseJsan } from '../../core/files/redux-devtools/jsan.ts'
import { type DevToolsHistory, readDevTools } from '../../core/files/redux-devtools/parse.ts'
import type { Action, Entry } from '../../core/history/entry.ts'
import type { History } from '../../core/history/history.ts'
import { type Reducer, runsReducer } from '../../core/history/rerun.ts'
import { type Step, stepsOf } from '../../core/recording/format.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import type { Status } from '../../core/recording/records.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Task } from '../task.ts'
import type { AppEntry } from '../history/app-history.ts'
import type { Recorder } from '../recording/recorder.ts'
import { noteAction } from '../recording/note-action.ts'
import { startBranch, writeEntry } from '../recording/write-entry.ts'
import { markDoubtfulActions } from './doubtful-actions.ts'
import { freezerLike } from './freeze-like.ts'
import { Likeness } from '../history/likeness.ts'
import { ClassReviver } from './class-reviver.ts'
import type { PartnerOf } from './plan.ts'
import { Refusal } from './refusal.ts'

/** Why the states of a recording with `status.sanitized` cannot be given to the app. */
export const SANITIZED = 'a stateSanitizer or a replacer took values out of its states'

/** A file that has been read, in either format. */
export interface Imported extends Pick<DevToolsHistory, 'base' | 'stateless' | 'cursor'> {
  entries: Entry[]
  steps(): Iterable<Step>
  /** Reads the file once more, into new objects. */
  readAgain(): Imported
  // The rest is known only of a Retrace recording.
  history?: History
  session?: string
  startsFresh?: boolean | undefined
  enhanced?: Status['enhanced']
  /** A sanitizer took something out of its states. */
  isSanitized?: boolean | undefined
}

/** Reads a Retrace recording or any Redux DevTools file. */
export function readImport(content: string): Imported {
  const readAgain = (): Imported => readImport(content)
  try {
    const text = content.trim()
    if (/^\{"retrace":\d/.test(text)) {
      const { history, header, status } = parseRecording(text)
      markDoubtfulActions(history)
      return {
        base: history.base,
        stateless: !!header.stateless,
        cursor: status.cursor,
        entries: history.entries,
        steps: () => stepsOf(history),
        readAgain,
        history,
        session: header.session,
        startsFresh: status.startsFresh,
        enhanced: status.enhanced,
        isSanitized: status.sanitized,
      }
    }
    const file = readDevTools(parseJsan(text))
    if (!file) throw new Error('it is neither a Retrace recording nor a Redux DevTools file')
    const entries = file.steps.map(({ entry }) => entry)
    return { ...file, entries, steps: () => file.steps, readAgain }
  } catch (cause) {
    throw new Error(`Cannot import the text: ${messageOf(cause)}.`, { cause })
  }
}

/**
 * Makes a file the history. Its states are taken as they are, with the app's own kinds of value;
 * the reducer fills in absent ones. Nothing changes before the last step.
 */
export function* importHistory(recorder: Recorder, file: Imported, reducer: Reducer): Task<void> {
  const { privacy } = recorder.transcript
  if (file.isSanitized) throw cannotImport(SANITIZED)
  const reviver = new ClassReviver(examplesOf(recorder, file, reducer), {
    constants: initialObjectsFor(file, recorder),
  })
  const freeze = freezerFor(recorder, file, reducer, reviver)
  const ownState = (state: unknown, what: string): unknown => {
    try {
      const own = reviver.revive(privacy.revive(state), what)
      freeze(own)
      return own
    } catch (error) {
      throw cannotImport(messageOf(error))
    }
  }

  const given = ownState(file.base, 'the starting state')
  const base = file.stateless ? reducer(given, { type: '@@INIT' }) : given
  const branch = startBranch(recorder, base, 0)
  const { version } = branch.head
  const rebuilt = file.stateless ? undefined : 'recording'
  for (const step of file.steps()) {
    const entry = withOwnAction({ ...step.entry, rebuilt, oldResult: undefined }, reviver, recorder)
    const noted = noteAction(recorder, branch.head, entry.action)
    const state = file.stateless
      ? reduce(branch.head.state, entry, reducer)
      : ownState(step.state, `the state after entry ${entry.id}`)
    const count = branch.texts.push(writeEntry(recorder, branch, entry, state, noted))
    for (const { since } of entry.warnings ?? [])
      if (since !== undefined && since !== entry.id)
        recorder.history.markUncertain(since, count, branch.history)
    recorder.history.thin()
    yield [count, file.entries.length]
  }
  const notes = { rebuilt, startsFresh: file.startsFresh, time: file.entries[0]?.time } as const
  recorder.restart(recorder.past.restore({ value: base, version }).value, notes)
  recorder.rewrite(0, branch)
}

/**
 * Takes a history that the store itself has sent. Its values are the app's own, and need no
 * reviving.
 */
export function replaceHistory(recorder: Recorder, file: DevToolsHistory): void {
  const branch = startBranch(recorder, file.base, 0)
  for (const { entry, state } of file.steps) {
    const noted = noteAction(recorder, branch.head, entry.action)
    branch.texts.push(writeEntry(recorder, branch, { ...entry }, state, noted))
  }
  recorder.restart(file.base)
  recorder.rewrite(0, branch)
}

/** A copy of an entry whose action has the app's own kinds of value, as far as that can be. */
export function withOwnAction(
  recorded: Entry & Partial<AppEntry>,
  reviver: ClassReviver,
  { transcript }: Recorder,
  partnerOf?: PartnerOf,
): AppEntry {
  const entry = { ...recorded, held: undefined } as AppEntry
  const { action, hidden, sanitized } = entry
  if (hidden && Object.keys(action).length === 1) entry.incomplete = 'only its type was recorded'
  else if (sanitized) entry.incomplete = 'an actionSanitizer or a replacer changed it'
  else {
    const { value, placeholder, hasSecret } = reviver.reviveWherePossible(
      transcript.privacy.revive(action),
      partnerOf,
    )
    entry.action = value as Action
    if (placeholder)
      Object.assign(entry, {
        incomplete: `in its action, ${placeholder}`,
        hasOnlyStandIns: !hasSecret && !recorded.incomplete,
      })
  }
  return entry
}

/**
 * If the file starts where the app did, its objects there are the app's: a reducer may compare one
 * with a constant, as in `user === NOBODY`.
 */
function initialObjectsFor(file: Imported, recorder: Recorder): PartnerOf | undefined {
  const { committed } = recorder
  if (!file.startsFresh || !committed.startsFresh) return undefined
  const likeness = new Likeness({ isStrict: true })
  const purpose = recorder.audit.hasFoundMutation ? 'reducer' : 'app'
  likeness.compare(
    file.base,
    recorder.past.viewAt(committed.version, { purpose }).of(committed.value),
  )
  return likeness.partnerOf
}

function reduce(state: unknown, entry: AppEntry, reducer: Reducer): unknown {
  if (entry.skipped || !runsReducer(entry)) return state
  if (entry.incomplete)
    throw cannotImport(`entry ${entry.id} cannot be run, as ${entry.incomplete}`)
  try {
    return reducer(state, entry.action)
  } catch (error) {
    if (error instanceof Refusal) throw error
    entry.error = error
    return state
  }
}

/**
 * Examples for a `ClassReviver`: the app's values, then those that its reducer makes of a file's
 * actions.
 */
export function* examplesOf(recorder: Recorder, file?: Imported, reducer?: Reducer): Generator {
  const { history, newest, committed } = recorder
  yield [newest, history.base, committed.value]
  for (const { action } of history.entries) yield action
  if (file && reducer) yield* trialStates(recorder, file, reducer)
}

/** Freezes the states of a file, once `reviver` has revived them, as the app would have. */
export function freezerFor(
  recorder: Recorder,
  file: Imported,
  reducer: Reducer,
  { frozenClasses }: ClassReviver,
): (state: unknown) => void {
  const laterState = (): unknown => lastOf(trialStates(recorder, file, reducer))
  return freezerLike(recorder.newest, { frozenClasses, laterState })
}

/** What the reducer makes of a file's actions, from a copy of the app's starting state. */
function* trialStates(recorder: Recorder, file: Imported, reducer: Reducer): Generator {
  if (recorder.status.disabled?.replay) return
  const copying = recorder.past.viewAt(Infinity, { purpose: 'reducer' })
  let state = copying.of(recorder.history.base)
  for (const entry of file.entries.filter(runsReducer)) {
    try {
      yield (state = reducer(state, copying.of(entry.action) as Action))
    } catch {
      // The action may have a stand-in of its own. A later one can still show the class.
    }
  }
}

export function lastOf<T>(values: Iterable<T>): T | undefined {
  let last: T | undefined
  for (const value of values) last = value
  return last
}

export function cannotImport(reason: string): Error {
  return new Error(`The app cannot be given this recording: ${reason}. Nothing was changed.`)
}
