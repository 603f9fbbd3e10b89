import { z } from 'zod'
import { toJson } from '../../core/text/json.ts'
import { missingPathMessage, parsePath, resolvePath } from '../../core/text/path.ts'
import { actionAnswer } from '../answers/action.ts'
import { compareAnswer } from '../answers/compare.ts'
import { FILTER_HELP } from '../answers/filter-help.ts'
import { readCommands } from '../answers/read-commands.ts'
import { requestsAnswer } from '../answers/requests.ts'
import { sessionsAnswer } from '../answers/sessions.ts'
import { traceAnswer } from '../answers/trace.ts'
import { openRun } from '../sources/run.ts'
import { withClient } from '../sources/server.ts'
import { boundedList, boundedValue } from './bounded.ts'
import { id, session, type Tool } from './tool.ts'

const actionId = id.describe("An entry's id")
const at = id.optional().describe('The state after this entry. Default: the latest')
const path = z.string().describe('As in JavaScript: cart.items[2].qty')
const page = {
  offset: z.number().int().min(0).optional().describe('How many items to pass over'),
  limit: z.number().int().min(1).optional().describe('The most items to give'),
}

/** The arguments of every tool that reads one run. */
const common = { session, ...page }

function readTool(name: keyof typeof readCommands, about: string, input: z.ZodRawShape): Tool {
  return {
    about,
    input: { ...input, ...common },
    async answer(options) {
      const { json, notes = [] } = readCommands[name](await openRun(options), options)
      const texts =
        name === 'state'
          ? boundedValue(json, options.path ?? '', options)
          : boundedList(json as unknown[], options)
      return [...texts, ...notes]
    },
  }
}

export const readTools: Record<keyof typeof readCommands, Tool> & Record<string, Tool> = {
  sessions: {
    about:
      'Lists the runs that the Retrace server has, newest first. Other tools take the one marked "default" unless they are given a session.',
    input: page,
    async answer(input) {
      const { json } = sessionsAnswer(await withClient(input.url, (client) => client.listed()))
      return boundedList(json as unknown[], input)
    },
  },
  log: readTool('log', 'Lists the recorded Redux actions, oldest first.', {
    filter: z.string().optional().describe(FILTER_HELP),
  }),
  state: readTool('state', 'Gives the state, or the part of it at a path.', {
    path: path.optional(),
    at,
  }),
  diff: readTool(
    'diff',
    'Gives what entry id changed, or what differs between the states after id and id2.',
    { id, id2: id.optional() },
  ),
  blame: readTool(
    'blame',
    'Lists the actions that changed the value at a path, each with the new value. One with "since" only found a mutation, which happened at some point after that id.',
    { path, at },
  ),
  search: readTool('search', 'Finds the paths of keys and values that contain a text.', {
    text: z.string(),
    at,
  }),
  problems: readTool(
    'problems',
    'Lists reducer errors, mutations, NaNs and other trouble, each with a remedy.',
    {},
  ),
  action: {
    about: "Gives an entry's action with its payload, and the id of the entry that caused it.",
    input: {
      id: actionId,
      path: z
        .string()
        .optional()
        .describe('Gives this part of a large action alone: payload.rows[2]'),
      ...common,
    },
    async answer(input) {
      const { json, notes = [] } = actionAnswer(await openRun(input), input.id!)
      const { action, ...rest } = json
      const typed = parsePath(input.path ?? '')
      const { found, value } = resolvePath(action, typed)
      if (!found) throw new Error(missingPathMessage(action, typed))
      const [text, ...advice] = boundedValue(value, input.path ?? '', input)
      if (typed.length > 0) return [text!, ...advice, ...notes]
      const texts = advice.length === 0 ? [toJson(json)] : [toJson(rest), text!, ...advice]
      return [...texts, ...notes]
    },
  },
  trace: {
    about:
      "Gives the source lines that dispatched an entry's action and, with a path, the reducer's line that wrote that value. The app's own frame comes first. A frame that is not mapped has a position in compiled code.",
    input: {
      id: actionId,
      path: z
        .string()
        .optional()
        .describe('A value that the entry changed: cart.total. Needs the running app'),
      ...common,
    },
    async answer(input) {
      const { json, notes = [] } = await traceAnswer(input, input.id!, input.path)
      return [toJson(json), ...notes]
    },
  },
  requests: {
    about:
      'Lists the calls of async thunks and RTK Query, with outcome, time, and whether the answer came out of order.',
    input: common,
    answer: async (input) => boundedList(requestsAnswer(await openRun(input)).json, input),
  },
  compare: {
    about:
      "Finds the entry at which this run and another first diverge, and how the other's state differs there.",
    input: {
      other: z.string().describe('The other run: its id, an app name, a file or "previous"'),
      ...common,
    },
    async answer(input) {
      const { json, sentence } = await compareAnswer(input, input.other!)
      const [changes, ...advice] = boundedList(json.changes, input)
      const start = json.id === undefined ? '' : `"id":${json.id},`
      return [`{${start}"changes":${changes}}`, sentence, ...advice]
    },
  },
}
