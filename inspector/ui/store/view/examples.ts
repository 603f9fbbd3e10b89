import type { Entry } from '../../../../core/history/entry.ts'
import type { History } from '../../../../core/history/history.ts'
import { quote } from '../../../../core/text/escape.ts'
import { formatPath } from '../../../../core/text/path.ts'
import type { Key } from '../../../../core/values/path.ts'
import { childrenIn } from '../../components/children.ts'

const SEARCHED_ENTRIES = 200
const MAX_PATH_DEPTH = 3
const MAX_TYPE_LENGTH = 60
/** Actions of Redux, redux-persist and RTK Query, and the steps of a thunk. Nobody types these. */
const LIBRARY_TYPE =
  /^@|^persist\/|\/(config|internalSubscriptions)\/|\/(pending|fulfilled|rejected)$/

/** What the window's empty fields suggest, in the words of the app that is shown. */
export interface Examples {
  action: string
  filter: string
  path: string
}

/** The position of the first action that makes a good example, or 0. */
export function examplePosition({ entries }: History): number {
  return entries.slice(0, SEARCHED_ENTRIES).findIndex(isGoodExample) + 1
}

function isGoodExample({ action: { type }, role, hidden, patch }: Entry): boolean {
  if (role || hidden || !patch || typeof type !== 'string') return false
  return type.length <= MAX_TYPE_LENGTH && !LIBRARY_TYPE.test(type)
}

export function examplesAt(history: History, position: number): Examples {
  const action = history.entries[position - 1]?.action
  const type = action && String(action.type)
  const before = history.stateAt(Math.max(0, position - 1))
  const path = formatPath(changedPath(before, history.stateAt(position), MAX_PATH_DEPTH))
  const payload = action && 'payload' in action ? ', payload: …' : ''
  const terms = [type && typeTerm(type), path && `changed:${path}`, 'is:error', '-is:noop']
  return {
    action: `{ type: ${quote(type ?? '…', "'")}${payload} }`,
    filter: terms.filter(Boolean).join(' '),
    path,
  }
}

/** A pattern for the type's slice if it has one, else its first word. */
function typeTerm(type: string): string {
  const slice = /^\w[\w-]*\//.exec(type)?.[0]
  if (slice) return `${slice}*`
  return /[\p{L}\p{N}]+/u.exec(type)?.[0] ?? quote(type, '"')
}

/** A path to a value that differs, or else to the first value. */
function changedPath(before: unknown, after: unknown, depth: number): Key[] {
  if (depth === 0) return []
  const old = new Map(childrenIn(before))
  const children = childrenIn(after)
  const chosen = children.find(([key, child]) => !Object.is(child, old.get(key))) ?? children[0]
  if (!chosen) return []
  const [key, child] = chosen
  return [key, ...changedPath(old.get(key), child, depth - 1)]
}
