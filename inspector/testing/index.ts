import { type HistoryEntry, publicEntry } from '../../core/history/entry.ts'
import type { Reducer } from '../../core/history/rerun.ts'
import { shrinkRecording } from '../../core/regression/shrink.ts'
import { checkRecording, type Verdict, verdictOf } from '../../core/regression/verify.ts'
import { parsePath } from '../../core/text/path.ts'
import { readRecording, writeOutput } from '../sources/file.ts'

export type { Verdict }

export type SessionEntry = HistoryEntry

export interface Session<State> {
  entries: SessionEntry[]
  /** The state after an entry; 0 is the starting state. States share objects: do not change them. */
  stateAt(id: number): State
}

export interface ShrinkOptions<State> {
  /** True for a bad state. Without it, the failure is that the reducer throws. */
  fails?: (state: State) => boolean
  /** Where to write the shrunk recording. */
  out?: string
}

type AnyReducer<State> = (state: State | undefined, action: never) => State

/** Opens a file in any supported format, with real Maps, Dates, BigInts and the like. */
export async function loadSession<State = unknown>(path: string): Promise<Session<State>> {
  const { history, header } = (await readRecording(path)).recording
  return {
    entries: history.entries.filter(({ hidden }) => !hidden).map(publicEntry),
    stateAt(id) {
      const position = history.positionOf(id)
      if (position < 0) throw new Error(`${path} has no entry ${id}.`)
      if (header.stateless && position > 0) throw new Error(`${path} has actions but no states.`)
      return history.stateAt(position) as State
    },
  }
}

/** Finds the first entry to which a reducer gives another result than the recording has. */
export async function verify<State>(
  path: string,
  reducer: AnyReducer<State>,
  { ignore = [] }: { ignore?: string[] } = {},
): Promise<Verdict> {
  const { recording } = await readRecording(path)
  return verdictOf(checkRecording(recording, reducer as Reducer, ignore.map(parsePath)))
}

/** Cuts a recording down to entries that all are needed for it to fail. Rejects if it does not. */
export async function shrink<State>(
  path: string,
  reducer: AnyReducer<State>,
  { fails, out }: ShrinkOptions<State> = {},
): Promise<{ entries: SessionEntry[] }> {
  const { recording } = await readRecording(path)
  const failure = (fails as ((state: unknown) => boolean) | undefined) ?? 'throws'
  const { entries, text } = shrinkRecording(recording, reducer as Reducer, failure)
  if (out) await writeOutput(out, text)
  return { entries: entries.map(publicEntry) }
}
