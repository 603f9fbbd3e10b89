import { expect, isCount, isFields } from '../values/expect.ts'
import type { Fields } from '../values/fields.ts'
import { isKey } from '../values/path.ts'
import type { TraceRecord } from './traces.ts'
import {
  FORMAT_VERSION,
  type Header,
  type NumberedRecord,
  rebuiltReasons,
  runtimes,
} from './records.ts'

type Check = (value: unknown) => boolean
/** A key that ends in `?` may be absent. */
type Schema = Record<string, Check>

const isText: Check = (value) => typeof value === 'string'
const isFlag: Check = (value) => typeof value === 'boolean'
const isTime: Check = (value) => typeof value === 'number' && Math.abs(value) < 8e15
const isPresent: Check = (value) => value !== undefined
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check)

function fieldsOf(schema: Schema): Check {
  const rules = Object.entries(schema).map(([key, check]) => {
    const name = key.replace('?', '')
    return { name, check, optional: name !== key }
  })
  return (value) => {
    expect(isFields(value), 'a JSON object')
    for (const { name, check, optional } of rules) {
      const field = value[name]
      if (field === undefined ? !optional : !check(field)) expect(false, `a valid "${name}"`)
    }
    return true
  }
}

const isWarning = fieldsOf({ kind: isText, path: listOf(isKey), 'past?': isCount })

const isEntry = fieldsOf({
  id: (id) => isCount(id) && id > 0,
  time: isTime,
  action: isFields,
  'duration?': isTime,
  'skipped?': isFlag,
  'role?': isText,
  'origin?': isText,
  'cause?': isCount,
  'thunk?': isText,
  'stack?': isText,
  'warnings?': listOf(isWarning),
  'selectors?': isFields,
})

const isId: Check = (id) => typeof id === 'string' && /^[\w-]{1,64}$/.test(id)

/** Throws unless the value is a `RunPlace`. */
export const checkPlace = fieldsOf({
  runtime: (runtime) => runtimes.some((known) => known === runtime),
  load: isId,
  store: isText,
  ordinal: (ordinal) => isCount(ordinal) && ordinal > 0,
  'maker?': (maker) => maker === 'app' || maker === 'library',
})

const isHeader = fieldsOf({
  retrace: (version) => isCount(version) && version > 0,
  session: isId,
  app: isText,
  started: isTime,
  can: listOf(isText),
  'creators?': listOf(fieldsOf({ name: isText, args: listOf(isText) })),
  'location?': isText,
  'place?': checkPlace,
})

const isFrame = fieldsOf({
  name: isText,
  file: isText,
  line: isCount,
  column: isCount,
  mapped: isFlag,
  library: isFlag,
  'reason?': isText,
  'source?': fieldsOf({ firstLine: isCount, lines: listOf(isText) }),
  'path?': isText,
})

const recordChecks = new Map<unknown, Check>([
  ['base', fieldsOf({ time: isTime, state: isPresent, 'selectors?': isFields })],
  ['entry', isEntry],
  ['trace', fieldsOf({ stack: isText, frames: listOf(isFrame) })],
  ['rewrite', fieldsOf({ after: isCount, entries: listOf(isEntry) })],
  ['gap', fieldsOf({ id: isCount, time: isTime, state: isPresent, 'resent?': listOf(isCount) })],
  ['amend', fieldsOf({ 'warning?': isWarning, 'warnings?': listOf(isWarning) })],
  [
    'status',
    fieldsOf({
      cursor: (id) => id === null || isCount(id),
      paused: isFlag,
      locked: isFlag,
      persisted: isFlag,
      'rebuilt?': (reason) => rebuiltReasons.some((known) => known === reason),
      'disabled?': (reasons) => isFields(reasons) && Object.values(reasons).every(isText),
      'sanitized?': isFlag,
      'startsFresh?': isFlag,
      'enhanced?': (types) => types === true || listOf(isText)(types),
      'replayedFrom?': isText,
      'used?': isFlag,
      'lastId?': isCount,
      'removed?': isCount,
      'notice?': isText,
    }),
  ],
])

export function parseHeader(line: string): Header {
  const header: unknown = JSON.parse(line)
  expect(isFields(header) && 'retrace' in header, 'a Retrace header')
  if (isCount(header.retrace) && header.retrace > FORMAT_VERSION) {
    throw new Error(
      `format version ${header.retrace} is newer than this Retrace, which reads up to version ${FORMAT_VERSION}. Update redux-retrace`,
    )
  }
  isHeader(header)
  return header as unknown as Header
}

/** Checks a record's own fields. Its values and patches are checked as they are decoded. */
export function parseRecord(line: string): NumberedRecord | TraceRecord {
  const record = JSON.parse(line) as Fields | null
  const check = recordChecks.get(record?.kind)
  expect(
    check && (isCount(record?.n) || record?.kind === 'trace'),
    'a numbered record of a known kind',
  )
  check(record)
  return record as unknown as NumberedRecord | TraceRecord
}
