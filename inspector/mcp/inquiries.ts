import { z } from 'zod'
import { toJson } from '../../core/text/json.ts'
import { missingPathMessage, parsePath, resolvePath } from '../../core/text/path.ts'
import { actionAnswer, compareAnswer, requestsAnswer } from '../answers/inquiries.ts'
import { traceAnswer } from '../answers/trace.ts'
import { openSession, type Source } from '../sources/session.ts'
import { boundedList, boundedValue, type Page } from './bounded.ts'

type Input = Source & Page & { id?: number | undefined; path?: string | undefined; other?: string }

interface Tool {
  about: string
  input: z.ZodRawShape
  answer(input: Input): Promise<string[]>
}

const id = z.number().int().min(0).describe("An entry's id")

export const inquiries: Record<string, Tool> = {
  action: {
    about: "Gives an entry's action with its payload, and the id of the entry that caused it.",
    input: {
      id,
      path: z
        .string()
        .optional()
        .describe('Gives this part of a large action alone: payload.rows[2]'),
    },
    async answer(input) {
      const { json } = actionAnswer(await openSession(input), input.id!)
      const { action, ...rest } = json
      const typed = parsePath(input.path ?? '')
      const { found, value } = resolvePath(action, typed)
      if (!found) throw new Error(missingPathMessage(action, typed))
      const [text, ...advice] = boundedValue(value, input.path ?? '', input)
      if (typed.length > 0) return [text!, ...advice]
      return advice.length === 0 ? [toJson(json)] : [toJson(rest), text!, ...advice]
    },
  },
  trace: {
    about:
      "Gives the source lines that dispatched an entry's action and, with a path, the reducer's line that wrote that value. The app's own frame comes first. A frame that is not mapped has a position in compiled code.",
    input: {
      id,
      path: z
        .string()
        .optional()
        .describe('A value that the entry changed: cart.total. Needs the running app'),
    },
    async answer(input) {
      const { json, notes } = await traceAnswer(input, input.id!, input.path)
      return [toJson(json), ...notes]
    },
  },
  requests: {
    about:
      'Lists the calls of async thunks and RTK Query, with outcome, time, and whether the answer came out of order.',
    input: {},
    answer: async (input) => boundedList(requestsAnswer(await openSession(input)).json, input),
  },
  compare: {
    about:
      "Finds the entry at which the session and another run first diverge, and how the other's state differs there.",
    input: { other: z.string().describe('The other run: a session id, an app name or a file') },
    async answer(input) {
      const { json, sentence } = await compareAnswer(input, input.other!)
      const [changes, ...advice] = boundedList(json.changes, input)
      const start = json.id === undefined ? '' : `"id":${json.id},`
      return [`{${start}"changes":${changes}}`, sentence, ...advice]
    },
  },
}
