import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ProbeResponse } from '../../../core/protocol.ts'
import { type Context, reportRefusal } from '../context.ts'
import { sendJson } from '../http/respond.ts'

/** Any page may ask. It learns that Retrace is here, and why its own socket would be refused. */
export function answerProbe(
  request: IncomingMessage,
  response: ServerResponse,
  context: Context,
): void {
  // The first of a page's two requests can read no answer, and does not say where it is from.
  const isBlind = request.headers['sec-fetch-mode'] === 'no-cors'
  const refusal = isBlind ? undefined : context.guard.refusal(request, 'app')?.reason
  if (refusal) reportRefusal(context, refusal, 'app')
  response.setHeader('Access-Control-Allow-Origin', '*')
  response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin')
  sendJson(response, 200, { name: 'redux-retrace', refusal } satisfies ProbeResponse)
}
