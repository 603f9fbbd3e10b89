import * as z from 'zod/mini'
import type { AgentMessage, Command, ViewerMessage } from '../../../core/protocol.ts'
import { isKey, type Key } from '../../../core/values/path.ts'
import { assertParsable, SMALL_JSON_BYTES } from '../json-size.ts'

const session = z.string().check(z.regex(/^[\w-]{1,64}$/))
const count = z.int().check(z.nonnegative())
const request = count
const text = z.string()
const path = z.array(z.custom<Key>(isKey))

const command: z.ZodMiniType<Command> = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('jump'),
    id: z.nullable(count),
    patch: z.optional(text),
    delta: z.optional(z.object({ from: count, patch: text })),
  }),
  z.object({
    type: z.enum(['continue', 'reload', 'sweep', 'commit', 'revert', 'reset', 'cancel']),
  }),
  z.object({ type: z.literal('replay'), from: z.optional(text) }),
  z.object({ type: z.literal('dispatch'), action: text }),
  z.object({ type: z.literal('create'), name: text, args: text }),
  z.object({ type: z.literal('edit'), path, value: text, patch: z.optional(text) }),
  z.object({ type: z.literal('skip'), ids: z.array(count), skipped: z.boolean() }),
  z.object({ type: z.literal('reorder'), id: count, beforeId: z.nullable(count) }),
  z.object({ type: z.enum(['pause', 'lock', 'persist']), on: z.boolean() }),
  z.object({ type: z.literal('import'), text }),
  z.object({ type: z.literal('written'), id: count, path }),
  z.object({ type: z.literal('step'), id: count }),
  z.object({
    type: z.literal('break'),
    paths: z.array(path),
    selectors: z.optional(z.array(text)),
  }),
])

export const agentMessage: z.ZodMiniType<AgentMessage> = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('open'),
    protocol: count,
    session,
    header: text.check(z.maxLength(SMALL_JSON_BYTES / 4)),
    key: z.optional(text),
    takesRefusal: z.optional(z.boolean()),
    takesParts: z.optional(z.boolean()),
    takesAudit: z.optional(z.boolean()),
    trouble: z.optional(text),
  }),
  z.object({ type: z.enum(['records', 'close']), session }),
  z.object({ type: z.literal('subscribers'), session, count }),
  z.object({ type: z.literal('bundles'), urls: z.array(text) }),
  z.object({ type: z.literal('ping') }),
  z.object({
    type: z.literal('reply'),
    request,
    error: z.optional(text),
    result: z.optional(z.unknown()),
  }),
  z.object({ type: z.literal('progress'), request, done: z.number(), total: z.number() }),
])

// A window takes ids from its address bar. One that cannot exist is not found, like any other.
export const viewerMessage: z.ZodMiniType<ViewerMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.enum(['watch', 'unwatch']), session: text }),
  z.object({ type: z.literal('command'), session: text, request, command }),
  z.object({
    type: z.literal('update'),
    session: text,
    request,
    label: z.optional(text),
    pinned: z.optional(z.boolean()),
  }),
  z.object({ type: z.enum(['delete', 'choose']), session: text, request }),
])

export function parseJson(bytes: Buffer): unknown {
  assertParsable(bytes)
  try {
    return JSON.parse(bytes.toString())
  } catch (cause) {
    throw new Error('expected JSON', { cause })
  }
}

export function validate<T>(schema: z.ZodMiniType<T>, value: unknown): T {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const field = result.error.issues[0]?.path.join('.')
  throw new Error(field ? `expected a valid "${field}"` : 'expected a JSON object')
}

/** As `fromFrame`, but the records stay bytes. */
export function splitFrame(frame: Buffer): { message: unknown; records: Buffer } {
  const newline = frame.indexOf('\n')
  const end = newline < 0 ? frame.length : newline
  return { message: parseJson(frame.subarray(0, end)), records: frame.subarray(end + 1) }
}
