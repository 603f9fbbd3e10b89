import type { InspectorClient } from '../../core/client/client.ts'
import { reloadApp } from '../../core/client/reload.ts'
import type { Replayed, RunSummary } from '../../core/protocol.ts'
import { previousRun } from '../../core/runs/previous-run.ts'
import { describeReplayed } from '../../core/text/replayed.ts'
import { plural } from '../../core/text/units.ts'
import { anyFiles } from '../sources/file.ts'
import { chooseOtherRun, isFile, noteIfStopped, type RunSource } from '../sources/run.ts'
import { download } from '../sources/server.ts'

export interface ReplayOptions extends RunSource {
  /** A run, a file or `previous`, whose actions take the place of the app's own. */
  from?: string | undefined
  /** Reloads the page first. */
  reload?: boolean | undefined
  /** The caller is an MCP tool, which has arguments in place of flags. */
  isTool?: boolean
}

const AS_FLAGS = { previous: '--from previous', reload: '--reload' }
const AS_ARGUMENTS = { previous: 'from: "previous"', reload: 'reload: true' }

/** Replays in the app of a run, and says what came of it and what else to try. */
export async function replayIn(
  client: InspectorClient,
  runId: string,
  options: ReplayOptions,
): Promise<{ text: string; replayed: Replayed; source: RunSummary | undefined }> {
  const { from, reload, url, files = anyFiles } = options
  const run = client.sessions.find(({ id }) => id === runId)!
  const previous = previousRun(run, client.sessions)

  /** The recording to replay. Without one, the app replays its own history. */
  let text: string | undefined
  let source: RunSummary | undefined
  if (isFile(from)) text = (await files.read(from)).text
  else if (from !== undefined) {
    source = await chooseOtherRun(client, run, from)
    noteIfStopped(source, options)
    text = await download(url, source.id)
  }

  const target = reload ? await reloadApp(client, runId) : runId
  if (reload) text ??= await download(url, runId)
  const replayed = (await client.command(target, { type: 'replay', from: text })) as Replayed

  const advice: string[] = []
  const spelling = options.isTool ? AS_ARGUMENTS : AS_FLAGS
  if (!reload && replayed.changed.length === 0) {
    if (text === undefined && previous && previous.actions > run.actions)
      advice.push(
        `The run before the reload has ${plural(previous.actions, 'action')}: replay those with ${spelling.previous}.`,
      )
    if (replayed.mayBeStale)
      advice.push(
        `The store has the reducer that the page was loaded with. If you have edited it since, use ${spelling.reload}.`,
      )
  }
  return { text: [describeReplayed(replayed, source), ...advice].join(' '), replayed, source }
}
