import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ApiError } from '../../../core/http-api.ts'
import { PROBE_PARAMETER } from '../../../core/protocol.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { parseUrl } from '../access/addresses.ts'
import { type Context, reportRefusal } from '../context.ts'
import { answerProbe } from '../sockets/probe.ts'
import { answerApi } from './api.ts'
import { answerReport, isReport } from './imports.ts'
import { HttpError, sendJson } from './respond.ts'
import { sendWindowFile } from './window-files.ts'

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
}

export async function answerRequest(
  request: IncomingMessage,
  response: ServerResponse,
  context: Context,
): Promise<void> {
  for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value)
  try {
    const url = parseUrl(`http://server${request.url}`)
    if (!url) throw new HttpError(400, 'The address is malformed.')
    if (url.pathname === '/' && url.searchParams.has(PROBE_PARAMETER))
      return answerProbe(request, response, context)
    const isApi = url.pathname.startsWith('/api/')
    const role = isApi ? 'viewer' : isReport(request, url) ? 'report' : 'page'
    const refusal = context.guard.refusal(request, role)
    if (refusal) {
      reportRefusal(context, refusal.reason, role)
      throw new HttpError(refusal.status, refusal.reason)
    }
    if (isApi) await answerApi({ request, response, url }, context)
    else if (role === 'report') await answerReport(request, response, context)
    else await sendWindowFile(request, response, url.pathname, context.guard.cookie(request))
  } catch (error) {
    if (response.headersSent) return void response.destroy()
    const body: ApiError = { error: messageOf(error) }
    sendJson(response, error instanceof HttpError ? error.status : 400, body)
    request.resume()
  }
}
