import { statSync } from 'node:fs'
import type { InspectorClient } from '../../core/client/client.ts'
import type { OpenedFile } from '../../core/files/open.ts'
import type { RunSummary } from '../../core/protocol.ts'
import { formatRecording } from '../../core/recording/format.ts'
import { parseRecording, type Recording } from '../../core/recording/recording.ts'
import { reruns, rerunSteps } from '../../core/regression/start.ts'
import { defaultRun } from '../../core/runs/default-run.ts'
import { previousRun } from '../../core/runs/previous-run.ts'
import { describeStopped } from '../../core/text/stopped.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { anyFiles, type Files } from './file.ts'
import { didYouMean } from './nearest-word.ts'
import { type Note, printNote } from './note.ts'
import { withClient } from './server.ts'
import { UsageError } from './usage-error.ts'

/** Where a command finds its run. */
export interface RunSource {
  url: string
  /** An id, an app name or a file. */
  session?: string | undefined
  reducer?: string | undefined
  /** Default: any file. */
  files?: Files
  /** Default: on stderr. */
  note?: Note
}

export function isFile(session: string | undefined): session is string {
  if (!session) return false
  if (/\.(retrace|jsonl?|gz)$|^(\.{0,2}|[A-Za-z]:)[\\/]/.test(session)) return true
  return kindOnDisk(session) === 'file'
}

function kindOnDisk(path: string): 'file' | 'directory' | undefined {
  try {
    return statSync(path).isDirectory() ? 'directory' : 'file'
  } catch {
    return undefined
  }
}

/** Finds a run by id, app name or label. `keywords` are offered after a typo. */
export function chooseRun(
  runs: RunSummary[],
  wanted: string | undefined,
  keywords: string[] = [],
): RunSummary {
  const chosen =
    runs.find(({ id }) => id === wanted) ??
    defaultRun(
      runs.filter(({ app, label }) => wanted === undefined || app === wanted || label === wanted),
    )
  if (chosen) return chosen
  if (wanted === undefined)
    throw new Error('The server has no runs yet. Start your app, or pass --session FILE.')
  if (kindOnDisk(wanted) === 'directory')
    throw new Error(
      `"${wanted}" is a directory, and no run or app has that name. Name a file in it.`,
    )
  const names = runs.flatMap(({ app, label }) => (label ? [app, label] : [app]))
  const nearest = didYouMean(wanted, [...keywords, ...new Set(names)])
  throw new Error(
    `There is no run, app or file "${wanted}".${nearest} "retrace sessions" lists the runs.`,
  )
}

/** As `chooseRun`, where `previous` is the run that was replayed in `run`, or else the one before. */
export async function chooseOtherRun(
  client: InspectorClient,
  run: RunSummary,
  wanted: string,
): Promise<RunSummary> {
  if (wanted !== 'previous') return chooseRun(client.sessions, wanted, ['previous'])
  const { replayedFrom } = (await client.load(run.id)).status
  const previous =
    client.sessions.find(({ id }) => id === replayedFrom) ?? previousRun(run, client.sessions)
  if (previous) return previous
  throw new UsageError(
    `"${run.app}" has no earlier run with actions. "retrace sessions" lists the runs.`,
  )
}

/** Connects to the server and chooses a run, to read it. */
export async function withRun<T>(
  source: RunSource,
  use: (client: InspectorClient, runId: string) => Promise<T>,
): Promise<T> {
  const { url, session } = source
  let isConnected = false
  try {
    return await withClient(url, (client) => {
      isConnected = true
      const run = chooseRun(client.sessions, session)
      noteIfStopped(run, source)
      return use(client, run.id)
    })
  } catch (cause) {
    // An app may have a directory's name, so only now is it plain that a file may have been meant.
    if (isConnected || !session || kindOnDisk(session) !== 'directory') throw cause
    throw new Error(`"${session}" is a directory, not a file. ${messageOf(cause)}`, { cause })
  }
}

export function noteIfStopped(run: RunSummary | undefined, { note = printNote }: RunSource): void {
  if (run?.stopped) note(describeStopped(run.app, run.stopped))
}

export async function openRun(source: RunSource): Promise<Recording> {
  const { session, reducer, files = anyFiles, note = printNote } = source
  const recording = isFile(session)
    ? (await files.read(session)).recording
    : await withRun(source, (client, runId) => client.load(runId))
  if (recording.torn) note('The last line of the file is cut short, and was left out.')
  return reducer && recording.header.stateless
    ? (await computeStates(recording, reducer)).recording
    : recording
}

/** Gives a file of bare actions its states, by running them through the reducer in `module`. */
export async function computeStates(bare: Recording, module: string): Promise<OpenedFile> {
  const { call: reducer } = await (await import('./module.ts')).loadFunction(module)
  const rerun = reruns(bare, reducer)()
  const header = { ...bare.header, stateless: undefined }
  const text = formatRecording(header, rerun.state, rerunSteps(rerun, bare.history.entries))
  return { recording: parseRecording(text), text }
}
