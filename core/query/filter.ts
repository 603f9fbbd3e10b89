import { type Entry, isDivergence } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { quote } from '../text/escape.ts'
import { readPath } from '../text/path.ts'
import { Reader } from '../text/reader.ts'
import { Blame } from './blame.ts'
import { rowChangeTest } from './row-change.ts'
import { containsTest } from './search.ts'
import { Tracker } from './tracker.ts'

/**
 * Whether a filter keeps an entry. Call it for every entry, in order: `changed:` and `is:noop`
 * follow the state through them.
 */
export type Matcher = (entry: Entry, position: number) => boolean

const SPACE = /\s*/y
const WORD = /\S+/y

/** The words after `is:`. */
const flags: Record<string, (history: History) => Matcher> = {
  error: () => hasFailed,
  noop({ base }) {
    const state = new Tracker(base, [])
    // A file without states does not tell what its actions did.
    return ({ patch }) => !state.follow(patch) && state.value !== undefined
  },
  skipped: () => (entry) => !!entry.skipped,
  mutation: () => (entry) => !!entry.warnings?.some(({ kind }) => kind === 'mutation'),
  differs: () => (entry) => !!entry.differs,
  diverges: () => isDivergence,
}

/** Whether a filter has a term that reads states, which a file of bare actions cannot answer. */
export function needsStates(filter: string): boolean {
  return /(^|\s)-?(changed:|is:noop)/.test(filter)
}

function hasFailed({ error, action }: Entry): boolean {
  return error !== undefined || !!action.error || String(action.type).endsWith('/rejected')
}

/**
 * Reads a filter such as `cart/* -tick changed:cart.total is:error has:mug`. Every term must hold,
 * except that of several patterns with `*`, any may. Throws a `TextError`.
 */
export function parseFilter(text: string, history: History): Matcher {
  const reader = new Reader(text)
  const required: Matcher[] = [({ hidden }) => !hidden]
  const patterns: Matcher[] = []
  for (reader.take(SPACE); !reader.done; reader.take(SPACE)) {
    const isNegated = !!reader.take(/-(?=\S)/y)
    const start = reader.offset
    const term = readTerm(reader, history)
    const isPattern = /^(?!\w+:|["']).*\*/.test(text.slice(start, reader.offset))
    if (isNegated) required.push((entry, position) => !term(entry, position))
    else (isPattern ? patterns : required).push(term)
  }
  if (patterns.length > 0) required.push((...args) => patterns.some((term) => term(...args)))
  return (entry, position) => {
    // Every term sees every entry, even once one has failed, as some follow the state.
    let holds = true
    for (const term of required) holds = term(entry, position) && holds
    return holds
  }
}

/** The term that hides one type. */
export function hidingTerm(type: string): string {
  return `-${quote(type, '"')}`
}

function readTerm(reader: Reader, history: History): Matcher {
  if (reader.take('is:')) {
    const start = reader.offset
    const name = reader.take(WORD) ?? ''
    const known = Object.keys(flags)
    return known.includes(name)
      ? flags[name]!(history)
      : reader.fail(`Expected one of ${known.join(', ')} after "is:"`, start)
  }
  if (reader.take('changed:')) {
    const path = readPath(reader)
    const blame = new Blame(history, path)
    const changesRow = rowChangeTest(history.base, path)
    return (entry, position) => {
      blame.add(entry, position)
      const isBlamed = blame.hits.pop() !== undefined
      return changesRow(entry.patch) || isBlamed
    }
  }
  if (reader.take('has:')) {
    const contains = containsTest(reader.string() ?? reader.take(WORD) ?? '')
    return ({ action }) => contains(action)
  }
  const exact = reader.string()
  if (exact !== undefined) return ({ action }) => String(action.type) === exact
  const pieces = reader.take(WORD)!.toLowerCase().split('*')
  const verdicts = new Map<string, boolean>()
  return ({ action }) => {
    const type = String(action.type)
    if (!verdicts.has(type)) verdicts.set(type, fits(type.toLowerCase(), pieces))
    return verdicts.get(type)!
  }
}

/** A word may stand anywhere in a type; a pattern must cover all of it. */
function fits(type: string, pieces: string[]): boolean {
  if (pieces.length === 1) return type.includes(pieces[0]!)
  let at = pieces[0]!.length
  for (const piece of pieces.slice(1, -1)) {
    const found = type.indexOf(piece, at)
    if (found < 0) return false
    at = found + piece.length
  }
  return type.startsWith(pieces[0]!) && type.slice(at).endsWith(pieces.at(-1)!)
}
