import type { IncomingMessage, ServerResponse } from 'node:http'
import { type ImportLine, JSON_LINES } from '../../../core/http-api.ts'
import { toJson } from '../../../core/text/json.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { type Context, reportRefusal } from '../context.ts'
import { bodyChunks, sendJson } from './respond.ts'

/** `POST /api/import`. A client that hangs up cancels it. */
export async function answerImport(
  request: IncomingMessage,
  response: ServerResponse,
  name: string,
  context: Context,
): Promise<void> {
  const controller = new AbortController()
  response.once('close', () => controller.abort())
  const sendLine = (line: ImportLine): void => {
    if (!response.headersSent) response.writeHead(200, { 'Content-Type': JSON_LINES })
    response.write(`${toJson(line)}\n`)
  }
  const wantsProgress = request.headers.accept === JSON_LINES
  const job = {
    signal: controller.signal,
    onProgress: (progress: number) => wantsProgress && sendLine({ progress }),
  }
  try {
    const { importFile } = await import('../files/import.ts')
    const session = await importFile(
      bodyChunks(request, context.limits.fileBytes),
      name,
      context,
      job,
    )
    if (!wantsProgress) return sendJson(response, 200, { session })
    sendLine({ session })
  } catch (error) {
    if (!response.headersSent) throw error
    sendLine({ error: messageOf(error) })
  }
  response.end()
}

/** Whether `@redux-devtools/remote` is sending its history, on `sendOn` or `sendOnError`. */
export function isReport({ method }: IncomingMessage, url: URL): boolean {
  return url.pathname === '/' && (method === 'POST' || method === 'OPTIONS')
}

/** For an app that the guard has let in. A browser asks with OPTIONS before it posts JSON. */
export async function answerReport(
  request: IncomingMessage,
  response: ServerResponse,
  context: Context,
): Promise<void> {
  const { origin } = request.headers
  if (origin) response.setHeader('Access-Control-Allow-Origin', origin)
  if (request.method === 'OPTIONS')
    return void response.writeHead(204, { 'Access-Control-Allow-Headers': 'content-type' }).end()
  try {
    await answerImport(request, response, 'report', context)
  } catch (error) {
    // The client does not look at the answer.
    reportRefusal(context, `Refused a report of the remote client: ${messageOf(error)}`, 'report')
    throw error
  }
}
