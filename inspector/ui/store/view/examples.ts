import type { Entry } from '../../../../core/history/entry.ts'
import type { History } from '../../../../core/history/history.ts'
import { quote } from '../../../../core/text/escape.ts'
import { formatPath } from '../../../../core/text/path.ts'
import { isEqual } from '../../../../core/values/equal.ts'
import type { Key } from '../../../../core/values/path.ts'
import { childrenIn } from '../../components/children.ts'
import { slicePrefix, THUNK_STEP } from '../../components/slice-color.ts'
import { MAX_TYPE_LENGTH } from '../../components/type-words.ts'

const SEARCHED_ENTRIES = 200
const MAX_PATH_DEPTH = 3
/** Actions of Redux, redux-persist and RTK Query. Nobody types these, nor the steps of a thunk. */
const LIBRARY_TYPE = /^@|^persist\/|\/(config|internalSubscriptions)\//

/** What the window's empty fields suggest, in the words of the app that is shown. */
export interface Examples {
  action: string
  /** It keeps at least the entry that it was made from. */
  filter: string
  path: string
}

/** The position of the first action that makes a good example, or 0. The app's own are preferred. */
export function examplePosition({ entries }: History): number {
  const searched = entries.slice(0, SEARCHED_ENTRIES)
  const own = searched.findIndex((entry) => isGoodExample(entry) && isOwn(entry.action))
  return (own < 0 ? searched.findIndex(isGoodExample) : own) + 1
}

function isGoodExample({ action: { type, error }, role, hidden, patch }: Entry): boolean {
  if (role || hidden || !patch || error || typeof type !== 'string') return false
  return type.length <= MAX_TYPE_LENGTH && !type.endsWith('/rejected')
}

function isOwn({ type }: Entry['action']): boolean {
  return !LIBRARY_TYPE.test(String(type)) && !THUNK_STEP.test(String(type))
}

export function examplesAt(history: History, position: number): Examples {
  const action = history.entries[position - 1]?.action
  const before = action && history.stateAt(position - 1)
  const path = formatPath(changedPath(before, history.stateAt(position), MAX_PATH_DEPTH))
  const terms = action ? [typeTerm(String(action.type)), path && `changed:${path}`] : []
  const own = action && isOwn(action) ? action : undefined
  const payload = own && 'payload' in own ? ', payload: …' : ''
  return {
    action: `{ type: ${quote(String(own?.type ?? '…'), "'")}${payload} }`,
    filter: [...terms, '-is:error'].filter(Boolean).join(' '),
    path,
  }
}

/** A term for the type's slice if it has one, else its first word. */
function typeTerm(type: string): string {
  const prefix = slicePrefix(type)
  const slice = /(?<=^|\/)\w[\w-]*\/$/.exec(prefix)?.[0]
  if (slice) return slice === prefix ? `${slice}*` : slice
  return /[\p{L}\p{N}]+/u.exec(type)?.[0] ?? quote(type, '"')
}

/** A path to a value that differs. It ends at a list, whose rows may only have moved. */
function changedPath(before: unknown, after: unknown, depth: number): Key[] {
  if (depth === 0) return []
  const old = new Map(childrenIn(before))
  const changed = childrenIn(after).find(([key, child]) => !isEqual(child, old.get(key)))
  if (!changed || typeof changed[0] === 'number') return []
  const [key, child] = changed
  return [key, ...changedPath(old.get(key), child, depth - 1)]
}
