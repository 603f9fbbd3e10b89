// The class names under which Immutable.js Records are recorded.

import { hasOwn } from './fields.ts'

const RECORD = 'Immutable.Record'

const names = new WeakMap<object, string>()
/** How many types without a name have had each list of keys. */
const namelessCounts = new Map<string, number>()

/**
 * `Immutable.Record(User)`, for `Record({}, 'User')` and for `class User extends Record({})`. Types
 * without a name are numbered if nothing else tells them apart: `Immutable.Record #2`.
 */
export function recordName(record: object, fields: object): string {
  const prototype: object = Object.getPrototypeOf(record)
  let name = names.get(prototype)
  if (name) return name
  const Type = record.constructor as { name: string; displayName?: string }
  const given = hasOwn(prototype, '_defaultValues') ? Type.displayName : Type.name
  name = given ? `${RECORD}(${given})` : nextNameless(String(Object.keys(fields)))
  names.set(prototype, name)
  return name
}

function nextNameless(keys: string): string {
  const count = (namelessCounts.get(keys) ?? 0) + 1
  namelessCounts.set(keys, count)
  return count > 1 ? `${RECORD} #${count}` : RECORD
}

export function isRecordName(name: string | undefined): boolean {
  return !!name?.startsWith(RECORD)
}

/** Whether two runs may mean one class by these names. Each run numbers its own types. */
export function isAlikeName(a: string | undefined, b: string | undefined): boolean {
  if (a === b) return true
  return isRecordName(a) && isRecordName(b) && [a, b].some((it) => !it!.endsWith(')'))
}
