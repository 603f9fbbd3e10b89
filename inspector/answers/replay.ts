import type { InspectorClient } from '../../core/client/client.ts'
import { reloadApp } from '../../core/client/reload.ts'
import type { Replayed } from '../../core/protocol.ts'
import { previousRun } from '../../core/runs/previous-run.ts'
import { describeReplayed } from '../../core/text/replayed.ts'
import { plural } from '../../core/text/units.ts'
import { anyFiles } from '../sources/file.ts'
import { chooseRun, isFile, type RunSource } from '../sources/run.ts'
import { download } from '../sources/server.ts'
import { UsageError } from '../sources/usage-error.ts'

export interface ReplayOptions extends RunSource {
  /** A run, a file or `previous`, whose actions take the place of the app's own. */
  from?: string | undefined
  /** Reloads the page first. */
  reload?: boolean | undefined
}

/** Replays in the app of a run, and says what came of it and what else to try. */
export async function replayIn(
  client: InspectorClient,
  runId: string,
  options: ReplayOptions,
): Promise<{ text: string; replayed: Replayed }> {
  const { from, reload, url, files = anyFiles } = options
  const run = client.sessions.find(({ id }) => id === runId)!
  const previous = previousRun(run, client.sessions)

  /** The recording to replay. Without one, the app replays its own history. */
  let text: string | undefined
  if (from === 'previous') {
    const { replayedFrom } = (await client.load(runId)).status
    const id = client.sessions.find((it) => it.id === replayedFrom)?.id ?? previous?.id
    if (!id)
      throw new UsageError(
        `"${run.app}" has no earlier run with actions. "retrace sessions" lists the runs.`,
      )
    text = await download(url, id)
  } else if (isFile(from)) text = (await files.read(from)).text
  else if (from !== undefined)
    text = await download(url, chooseRun(client.sessions, from, ['previous']).id)

  const target = reload ? await reloadApp(client, runId) : runId
  if (reload) text ??= await download(url, runId)
  const replayed = (await client.command(target, { type: 'replay', from: text })) as Replayed

  const advice: string[] = []
  if (text === undefined && replayed.changed.length === 0) {
    if (previous && previous.actions > run.actions)
      advice.push(
        `The run before the reload has ${plural(previous.actions, 'action')}: replay those with --from previous.`,
      )
    else if (replayed.mayBeStale)
      advice.push(
        'The store has the reducer that the page was loaded with. After an edit, use --reload.',
      )
  }
  return { text: [describeReplayed(replayed), ...advice].join(' '), replayed }
}
