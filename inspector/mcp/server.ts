import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js'
import { z } from 'zod'
import { printable } from '../../core/text/escape.ts'
import { toJson } from '../../core/text/json.ts'
import { messageOf } from '../../core/values/opaque.ts'
import { version } from '../../package.json'
import { answers, type Question } from '../answers/answers.ts'
import { sessionsAnswer } from '../answers/sessions.ts'
import { type Order, orders } from '../answers/orders.ts'
import { withClient } from '../sources/server.ts'
import { openSession, type Source } from '../sources/session.ts'
import { exitWhenPrinted, stdout } from '../sources/stdout.ts'
import { boundedList, boundedValue, type Page } from './bounded.ts'
import { assistantFiles } from './files.ts'
import { inquiries } from './inquiries.ts'

type Input = Question & Page & Partial<Omit<Order, 'id' | 'url' | 'reducer' | 'files'>>

const id = z.number().int().min(0).describe("An entry's id; 0 is the starting state")
const at = id.optional().describe('The state after this entry. Default: the latest')
const path = z.string().describe('As in JavaScript: cart.items[2].qty')
const file = z.string().describe('A path on this machine')
const session = z.string().optional().describe('A session id, an app name or a file')
const page = {
  offset: z.number().int().min(0).optional().describe('How many items to pass over'),
  limit: z.number().int().min(1).optional().describe('The most items to give'),
}

const readers: Record<keyof typeof answers, [about: string, input: z.ZodRawShape]> = {
  log: [
    'Lists the recorded Redux actions, oldest first.',
    {
      filter: z
        .string()
        .optional()
        .describe('Words, cart/*, -tick, changed:PATH, has:TEXT, is:error, is:noop'),
    },
  ],
  state: ['Gives the state, or the part of it at a path.', { path: path.optional(), at }],
  diff: [
    'Gives what entry id changed, or what differs between the states after id and id2.',
    { id, id2: id.optional() },
  ],
  blame: [
    'Lists the actions that changed the value at a path, each with the new value.',
    { path, at },
  ],
  search: ['Finds the paths of keys and values that contain a text.', { text: z.string(), at }],
  problems: ['Lists reducer errors, mutations, NaNs and other trouble, each with a remedy.', {}],
}

const steerers: Record<keyof typeof orders, [about: string, input: z.ZodRawShape]> = {
  dispatch: [
    "Dispatches an action through the app's middleware.",
    {
      action: z
        .union([
          z.string(),
          z
            .looseObject({ type: z.union([z.string(), z.number()]) })
            .transform((action) => JSON.stringify(action)),
        ])
        .describe('An action, or one as JSON5 text'),
    },
  ],
  jump: ['Has the app show the state after an entry.', { id: z.union([id, z.literal('latest')]) }],
  skip: [
    'Has the app recompute its state without an entry, or with it again.',
    { id, undo: z.boolean().optional() },
  ],
  replay: [
    "Runs the actions through the app's present reducer, and says where the results changed. After you edit a reducer, pass from: previous if the page has reloaded, and else reload: true.",
    {
      from: z
        .string()
        .optional()
        .describe('A session, a file or "previous": runs its actions instead'),
      reload: z
        .boolean()
        .optional()
        .describe('Reloads the page first, so that the store has the edited reducer'),
    },
  ],
  import: ['Loads a recording into the app.', { file }],
  export: [
    'Writes a session to a .retrace or .json file. It replaces no file but a recording.',
    {
      file,
      format: z.enum(['retrace', 'redux-devtools']).optional(),
      source: z.boolean().optional().describe('False leaves the source code out of its traces'),
    },
  ],
}

export async function serveMcp({
  allowControl,
  ...source
}: Source & { allowControl?: boolean }): Promise<void> {
  const server = new McpServer({ name: 'retrace', version })
  const files = assistantFiles(process.cwd(), source.session)
  const calls = new Set<Promise<unknown>>()
  const offer = (
    name: string,
    [description, inputSchema]: [string, z.ZodRawShape],
    answer: (input: Input & Source) => Promise<string[]>,
  ): void => {
    const annotations = { readOnlyHint: !(name in steerers) }
    server.registerTool(name, { description, inputSchema, annotations }, async (input: Input) => {
      const session = input.session ?? source.session
      const call = answer({ ...input, ...source, session, files })
      calls.add(call)
      try {
        return { content: (await call).map(textContent) }
      } catch (error) {
        return { content: [textContent(messageOf(error))], isError: true }
      } finally {
        calls.delete(call)
      }
    })
  }

  offer(
    'sessions',
    [
      'Lists the runs that the Retrace server has, newest first. Other tools take the one marked "default" unless they are given a session.',
      page,
    ],
    async (input) => {
      const { json } = sessionsAnswer(await withClient(input.url, (client) => client.listed()))
      return boundedList(json as unknown[], input)
    },
  )
  for (const [name, [about, shape]] of Object.entries(readers)) {
    offer(name, [about, { ...shape, session, ...page }], async (input) => {
      const { json } = answers[name as keyof typeof answers](await openSession(input), input)
      return name === 'state'
        ? boundedValue(json, input.path ?? '', input)
        : boundedList(json as unknown[], input)
    })
  }
  for (const [name, { about, input, answer }] of Object.entries(inquiries))
    offer(name, [about, { ...input, session, ...page }], answer)
  for (const [name, [about, shape]] of Object.entries(allowControl ? steerers : {})) {
    offer(name, [about, { ...shape, session }], async (input) => {
      const { rows } = await orders[name as keyof typeof orders](input as Order)
      return [toJson({ ok: true, message: rows().flat().join(' ') })]
    })
  }
  await server.connect(new StdioServerTransport(process.stdin, stdout))
  // The transport does not notice, and a timer in the user's reducer would keep the process alive.
  process.stdin.once(
    'end',
    () => void Promise.allSettled(calls).then(() => setImmediate(exitWhenPrinted)),
  )
}

function textContent(text: string): { type: 'text'; text: string } {
  return { type: 'text', text: printable(text) }
}
