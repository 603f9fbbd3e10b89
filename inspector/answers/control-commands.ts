import { basename } from 'node:path'
import type { InspectorClient } from '../../core/client/client.ts'
import type { OpenedFile } from '../../core/files/open.ts'
import { exportDevTools } from '../../core/files/redux-devtools/export.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { withoutSource } from '../../core/recording/traces.ts'
import { parseAction } from '../../core/text/action.ts'
import { printable } from '../../core/text/escape.ts'
import type { ImportResult } from '../../core/protocol.ts'
import { describeRebuilt } from '../../core/text/rebuilt.ts'
import { describeStopped } from '../../core/text/stopped.ts'
import { plural } from '../../core/text/units.ts'
import { encode } from '../../core/values/encode.ts'
import { definedFields } from '../../core/values/fields.ts'
import { anyFiles } from '../sources/file.ts'
import { chooseRun, computeStates, isFile, type RunSource, withRun } from '../sources/run.ts'
import { download, upload, withClient } from '../sources/server.ts'
import { UsageError } from '../sources/usage-error.ts'
import { replayIn, type ReplayOptions } from './replay.ts'
import type { Answer } from './types.ts'

// The commands that change something, on the command line and over MCP alike.

export interface ControlOptions extends ReplayOptions {
  action?: string
  id?: number | 'latest'
  undo?: boolean | undefined
  file?: string
  format?: string | undefined
  /** False leaves the code out of an export's traces. */
  source?: boolean | undefined
}

function done(text: string, fields = {}): Answer {
  return { json: definedFields({ ok: true, ...fields }), rows: () => [[printable(text)]] }
}

/** Connects to the server, and chooses a run whose app is connected too. */
function withApp(
  { url, session }: RunSource,
  use: (client: InspectorClient, runId: string) => Promise<Answer>,
): Promise<Answer> {
  if (isFile(session))
    throw new UsageError('A file has no app to control. Name a live run with --session.')
  return withClient(url, (client) => {
    const runs = client.sessions.filter(({ imported }) => session !== undefined || !imported)
    const { id, app, live, stopped } = chooseRun(runs, session)
    if (stopped) throw new Error(`${describeStopped(app, stopped)} Start the app again.`)
    if (!live)
      throw new Error(
        `The app "${app}" is not connected. Start it, or choose another with --session.`,
      )
    return use(client, id)
  })
}

async function downloadRun(source: RunSource): Promise<OpenedFile> {
  const text = await withRun(source, (_, runId) => download(source.url, runId))
  return { text, recording: parseRecording(text) }
}

export const controlCommands = {
  dispatch(options: ControlOptions): Promise<Answer> {
    const action = parseAction(options.action!)
    return withApp(options, async (client, runId) => {
      await client.command(runId, { type: 'dispatch', action: encode(action) })
      return done(`Dispatched ${action.type}.`)
    })
  },

  jump: (options: ControlOptions): Promise<Answer> =>
    withApp(options, async (client, runId) => {
      const id = options.id === 'latest' ? null : options.id!
      const jumped = await client.jump(runId, id)
      const rebuilt = jumped.rebuilt ?? (jumped.sentBack ? 'recording' : undefined)
      const shown = id === null ? 'the latest state' : `the state after #${id}`
      return done(`The app shows ${shown}.${rebuilt ? ` ${describeRebuilt(rebuilt)}` : ''}`, {
        rebuilt,
      })
    }),

  skip: (options: ControlOptions): Promise<Answer> =>
    withApp(options, async (client, runId) => {
      await client.command(runId, {
        type: 'skip',
        ids: [Number(options.id)],
        skipped: !options.undo,
      })
      return done(`#${options.id} ${options.undo ? 'counts again' : 'is skipped'}.`)
    }),

  replay: (options: ControlOptions): Promise<Answer> =>
    withApp(options, async (client, runId) => {
      const { text, replayed, source } = await replayIn(client, runId, options)
      const { changed, arising, notRun, uncompared, startsAfter, awaited } = replayed
      return done(text, {
        changed,
        arising,
        notRun,
        uncompared,
        startsAfter,
        awaited,
        from: source?.id,
      })
    }),

  async import(options: ControlOptions): Promise<Answer> {
    const { files = anyFiles } = options
    const { text, recording } = await files.read(options.file!)
    const actions = plural(recording.history.entries.length, 'action')
    const runs = await withClient(options.url, (client) => client.listed())
    const session = options.session ?? runs.find(({ live }) => live)?.id
    if (session === undefined) {
      const id = await upload(options.url, basename(options.file!), text)
      return done(`No app is connected, so the ${actions} are now the run ${id}.`, { session: id })
    }
    return withApp({ ...options, session }, async (client, id) => {
      const result = await client.command(id, { type: 'import', text })
      const { notice } = (result ?? {}) as ImportResult
      return done(`The app has taken ${actions}.${notice ? ` ${notice}` : ''}`, {
        session: id,
        notice,
      })
    })
  },

  async export(options: ControlOptions): Promise<Answer> {
    const { session, reducer, format, file, files = anyFiles } = options
    let opened = await (isFile(session) ? files.read(session) : downloadRun(options))
    if (reducer && opened.recording.header.stateless)
      opened = await computeStates(opened.recording, reducer)
    const text = options.source === false ? withoutSource(opened.text) : opened.text
    const content = format === 'redux-devtools' ? exportDevTools(opened.recording) : text
    await files.write(file!, content, { note: options.note })
    return done(`Wrote ${plural(opened.recording.history.entries.length, 'action')} to ${file}.`)
  },
}
