import { basename } from 'node:path'
import type { InspectorClient } from '../../core/client/client.ts'
import { exportDevTools } from '../../core/files/redux-devtools/export.ts'
import type { OpenedFile } from '../../core/files/open.ts'
import { parseRecording } from '../../core/recording/recording.ts'
import { withoutSource } from '../../core/recording/traces.ts'
import { parseAction } from '../../core/text/action.ts'
import { printable } from '../../core/text/escape.ts'
import { describeRebuilt } from '../../core/text/rebuilt.ts'
import { plural } from '../../core/text/units.ts'
import { encode } from '../../core/values/encode.ts'
import { anyFiles } from '../sources/file.ts'
import { endpoint, request, upload, withClient } from '../sources/server.ts'
import { chooseSession, computeStates, isFile, type Source } from '../sources/session.ts'
import { knownFields } from './known-fields.ts'
import type { Answer } from './types.ts'
import { UsageError } from '../sources/usage-error.ts'
import { replayIn, type ReplayOptions } from './replay.ts'

// The commands that change something, on the command line and over MCP alike.

export interface Order extends ReplayOptions {
  action?: string
  id?: number | 'latest'
  undo?: boolean | undefined
  file?: string
  format?: string | undefined
  /** False leaves the code out of an export's traces. */
  source?: boolean | undefined
}

function done(text: string, fields = {}): Answer {
  return { json: knownFields({ ok: true, ...fields }), rows: () => [[printable(text)]] }
}

function withApp(
  { url, session }: Source,
  use: (client: InspectorClient, session: string) => Promise<Answer>,
): Promise<Answer> {
  if (isFile(session)) throw new UsageError('A file has no app to steer. Name a live session.')
  return withClient(url, (client) => {
    const runs = client.sessions.filter(({ imported }) => session !== undefined || !imported)
    const { id, app, live } = chooseSession(runs, session)
    if (!live)
      throw new Error(
        `The app "${app}" is not connected. Start it, or choose another with --session.`,
      )
    return use(client, id)
  })
}

async function download({ url, session }: Source): Promise<OpenedFile> {
  const { id } = chooseSession(await withClient(url, (client) => client.listed()), session)
  const response = await request(endpoint(url, `/api/sessions/${id}/recording`))
  const text = await response.text()
  return { text, recording: parseRecording(text) }
}

export const orders = {
  dispatch(order: Order): Promise<Answer> {
    const action = parseAction(order.action!)
    return withApp(order, async (client, session) => {
      await client.command(session, { type: 'dispatch', action: encode(action) })
      return done(`Dispatched ${action.type}.`)
    })
  },

  jump: (order: Order): Promise<Answer> =>
    withApp(order, async (client, session) => {
      const id = order.id === 'latest' ? null : order.id!
      const { sentBack, rebuilt = sentBack ? 'recording' : undefined } = await client.jump(
        session,
        id,
      )
      const shown = id === null ? 'the latest state' : `the state after #${id}`
      return done(`The app shows ${shown}.${rebuilt ? ` ${describeRebuilt(rebuilt)}` : ''}`, {
        rebuilt,
      })
    }),

  skip: (order: Order): Promise<Answer> =>
    withApp(order, async (client, session) => {
      await client.command(session, { type: 'skip', ids: [Number(order.id)], skipped: !order.undo })
      return done(`#${order.id} ${order.undo ? 'counts again' : 'is skipped'}.`)
    }),

  replay: (order: Order): Promise<Answer> =>
    withApp(order, async (client, session) => {
      const { text, replayed } = await replayIn(client, session, order)
      const { changed, arising, notRun } = replayed
      return done(text, { changed, arising, notRun })
    }),

  async import(order: Order): Promise<Answer> {
    const { files = anyFiles } = order
    const { text, recording } = await files.read(order.file!)
    const actions = plural(recording.history.entries.length, 'action')
    const sessions = await withClient(order.url, (client) => client.listed())
    const session = order.session ?? sessions.find(({ live }) => live)?.id
    if (session === undefined) {
      const id = await upload(order.url, basename(order.file!), text)
      return done(`No app is connected, so the ${actions} are now session ${id}.`, { session: id })
    }
    return withApp({ ...order, session }, async (client, id) => {
      await client.command(id, { type: 'import', text })
      return done(`The app has taken ${actions}.`, { session: id })
    })
  },

  async export(order: Order): Promise<Answer> {
    const { session, reducer, format, file, files = anyFiles } = order
    let opened = await (isFile(session) ? files.read(session) : download(order))
    if (reducer && opened.recording.header.stateless)
      opened = await computeStates(opened.recording, reducer)
    const text = order.source === false ? withoutSource(opened.text) : opened.text
    await files.write(file!, format === 'redux-devtools' ? exportDevTools(opened.recording) : text)
    return done(`Wrote ${plural(opened.recording.history.entries.length, 'action')} to ${file}.`)
  },
}
