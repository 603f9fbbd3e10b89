import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import * as z from 'zod/mini'
import type {
  InfoResponse,
  OpenRequest,
  SessionsResponse,
  TraceRequest,
  TraceResponse,
} from '../../../core/http-api.ts'
import { PROTOCOL_VERSION } from '../../../core/protocol.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import type { Context } from '../context.ts'
import { MEGABYTE } from '../limits.ts'
import type { Run } from '../runs/run.ts'
import { parseJson, validate } from '../sockets/messages.ts'
import { answerImport } from './imports.ts'
import { HttpError, readBody, sendJson } from './respond.ts'

interface Exchange {
  request: IncomingMessage
  response: ServerResponse
  url: URL
}

type Route = (exchange: Exchange, context: Context) => unknown

const traceRequest: z.ZodMiniType<TraceRequest> = z.object({
  session: z.string(),
  stack: z.string(),
  time: z.optional(z.number()),
})
const openRequest: z.ZodMiniType<OpenRequest> = z.object({
  path: z.string(),
  line: z.int(),
  column: z.int(),
  session: z.optional(z.string()),
  text: z.optional(z.string()),
})

/** core/http-api.ts describes these. What few requests need is loaded on first use. */
const jsonRoutes: Record<string, Route> = {
  'GET /api/info': (_, { store }): InfoResponse => ({
    name: 'redux-retrace',
    protocol: PROTOCOL_VERSION,
    dir: store.directory?.path ?? null,
  }),

  'GET /api/sessions': (_, { store }): SessionsResponse => {
    store.refresh()
    return store.list()
  },

  async 'POST /api/trace'({ request }, context): Promise<TraceResponse> {
    const { session, stack, time } = await readJson(request, traceRequest)
    return { frames: await context.traces.framesOf(findRun(session, context), stack, time) }
  },

  async 'POST /api/open'({ request }, context): Promise<object> {
    const { openInEditor } = await import('../traces/editor.ts')
    await openInEditor(await readJson(request, openRequest), context)
    return {}
  },
}

export async function answerApi(exchange: Exchange, context: Context): Promise<void> {
  const { request, response, url } = exchange
  const name = `${request.method} ${url.pathname}`
  const id = /^GET \/api\/sessions\/([^/]+)\/recording$/.exec(name)?.[1]
  if (id) {
    const run = findRun(id, context)
    await run.app?.audit?.()
    await context.traces.settled(run)
    return sendRecording(response, run)
  }
  if (name === 'POST /api/import')
    return answerImport(request, response, url.searchParams.get('name') || 'file', context)
  const route = jsonRoutes[name]
  if (!route) throw new HttpError(404, `There is no route ${name}.`)
  sendJson(response, 200, await route(exchange, context))
}

async function readJson<T>(request: IncomingMessage, schema: z.ZodMiniType<T>): Promise<T> {
  return validate(schema, parseJson(await readBody(request, MEGABYTE)))
}

function findRun(id: string, { store }: Context): Run {
  try {
    return store.open(id)
  } catch (error) {
    throw new HttpError(404, messageOf(error))
  }
}

async function sendRecording(response: ServerResponse, { id, journal }: Run): Promise<void> {
  const { size } = journal
  response.writeHead(200, {
    'Content-Type': 'application/x-ndjson; charset=utf-8',
    'Content-Disposition': `attachment; filename="${id}.retrace"`,
    'Content-Length': size,
  })
  await pipeline(function* () {
    for (let offset = 0; offset < size;) {
      const bytes = journal.read(offset, Math.min(MEGABYTE, size - offset))
      offset += bytes.length
      yield bytes
    }
  }, response)
}
