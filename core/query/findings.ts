import { type Entry, throwerOf, type Warning } from '../history/entry.ts'
import { applyPatch } from '../patch/draft.ts'
import type { Patch } from '../patch/patch.ts'
import { lookUp, namedListingOf } from '../text/keys.ts'
import { describePath, formatPath } from '../text/path.ts'
import { preview } from '../text/preview.ts'
import { formatDuration } from '../text/units.ts'
import { isObject } from '../values/fields.ts'
import { PRIVATE_FIELD } from '../values/instance.ts'
import { isTooLarge, messageOf } from '../values/opaque.ts'
import { type Key, MISSING, type Path } from '../values/path.ts'
import { hasClass, isContainer, isImmutableJs, shapeOf } from '../values/shape.ts'
import { diffValues, flatten } from './diff.ts'

/** From the gravest to the mildest. */
export const problemKinds = [
  'error',
  'mutation',
  'nan',
  'slow',
  'too-large',
  'unserialisable',
  'equal-copy',
] as const

export type ProblemKind = (typeof problemKinds)[number]

/** One occurrence of a problem. */
export interface Finding {
  kind: ProblemKind
  /** What tells causes of one kind apart: a class's name, an action's type. */
  cause: string
  /** It is a value that no recording can hold, such as a function. Those are listed first. */
  isOpaque?: boolean
  path?: Path
  /** As in `Warning`. */
  since?: number | undefined
  /** In place of the usual one for its kind. */
  remedy?: string | undefined
  /** Made on demand, as most findings repeat an earlier one and are only counted. */
  title(): string
}

/** Three frames at 60 a second. */
const SLOW_MS = 50
const MAX_DEPTH = 32
const UNTRACED = "The error's stack tells whether the reducer, a subscriber or Redux threw it."

/** The warnings that tell of a problem. A newer recording may have other kinds. */
export function problemWarnings(warnings: Warning[] = []): Warning[] {
  return warnings.filter(({ kind }) => kind === 'mutation' || kind === 'equal-copy')
}

export function describeWarning({ kind, path, since, past }: Warning): string {
  if (kind === 'equal-copy') return `An equal copy replaced ${describePath(path)}`
  const when = since === undefined ? '' : `, at some point after #${since}`
  if (past === undefined) return `State was mutated at ${describePath(path)}${when}`
  const place = `${describePath(path)} in the state after #${past}`
  return `A value that has left the state was mutated: ${place}${when}`
}

/** `id` is that of the entry that holds the warnings. */
export function findingsOfWarnings(warnings: Warning[] | undefined, id: number): Finding[] {
  return problemWarnings(warnings).map((warning) => {
    const { kind, path, since } = warning
    const end = since === id ? ' and before the next action' : ` and up to #${id}`
    const title = (): string => describeWarning(warning) + (since === undefined ? '' : end)
    return { kind: kind as ProblemKind, cause: '', path, since, title }
  })
}

/**
 * What is wrong with an entry that follows the state `before`. `seen` has the objects that earlier
 * entries brought.
 */
export function findingsOf(entry: Entry, before: unknown, seen: WeakSet<object>): Finding[] {
  const { id, action, error, warnings, duration = 0, patch } = entry
  const findings = findingsOfWarnings(warnings, id)
  const type = String(action.type)
  if (error !== undefined) {
    const message = messageOf(error)
    const cause = `${type} ${message.slice(0, 200).replace(/\d+/g, '')}`
    const title = (): string => `The ${throwerOf(entry)} threw: ${message}`
    findings.push({ kind: 'error', cause, title, remedy: entry.untraced ? UNTRACED : undefined })
  }
  if (duration >= SLOW_MS) {
    const title = (): string => `The reducer took ${formatDuration(duration)}`
    findings.push({ kind: 'slow', cause: type, title })
  }

  const keys: Key[] = []
  const isMutation = findings.some(({ kind }) => kind === 'mutation')
  const inspect = (value: unknown, isInFault = false): void => {
    if (isObject(value)) {
      if (seen.has(value) || keys.length > MAX_DEPTH) return
      seen.add(value)
    }
    const fault = faultOf(value)
    // What a Map or an instance holds is part of that one problem, unless it has a fault of another kind.
    const isOwnProblem = fault && (!isInFault || fault.kind !== 'unserialisable')
    // A mutated value is written again, but was there before.
    if (isOwnProblem && !(isMutation && faultOf(lookUp(before, keys))?.cause === fault.cause)) {
      const path = [...keys]
      const title = (): string =>
        isTooLarge(value)
          ? `The value at ${describePath(path)} is not recorded (${value.label})`
          : `${preview(value, 40)} entered the state at ${describePath(path)}`
      findings.push({ ...fault, path, title })
    }
    const shape = isObject(value) && shapeOf(value)
    // The fields of a Decimal or a dayjs are the library's own, and may rightly be NaN.
    const hasData = shape && (isContainer(shape) || (shape.kind === 'readable' && !shape.text))
    if (!hasData) return
    const [childKeys, children] = namedListingOf(shape)
    children.forEach((child, at) => {
      // A list that an action brings anew mostly has the rows of the last.
      if (!seen.has(child as object))
        within(childKeys[at]!, () => inspect(child, isInFault || !!fault))
    })
  }
  const within = (key: Key, work: () => void): void => {
    if (key === PRIVATE_FIELD) return
    keys.push(key)
    work()
    keys.pop()
  }
  const walk = (change: Patch): void => {
    if (change.op === 'set') return inspect(change.value)
    for (const [key, child] of change.children) within(key, () => walk(child))
  }
  if (patch) walk(patch)
  if (!findings.some(({ kind }) => kind === 'nan')) return findings
  const isNew = newPathTest(before, applyPatch(before, patch))
  return findings.filter(({ kind, path }) => kind !== 'nan' || isNew(path!))
}

/** Tells whether the diff has a new value at a path. A patch also sets rows that only moved. */
function newPathTest(before: unknown, after: unknown): (path: Path) => boolean {
  const paths = new Set<string>()
  for (const { op, path } of flatten(diffValues(before, after)))
    if (op === 'add' || op === 'replace') paths.add(formatPath(path))
  return (path) =>
    paths.has('') || path.some((_, depth) => paths.has(formatPath(path.slice(0, depth + 1))))
}

function faultOf(value: unknown): Pick<Finding, 'kind' | 'cause' | 'isOpaque'> | undefined {
  const kind = 'unserialisable'
  if (Number.isNaN(value)) return { kind: 'nan', cause: '' }
  if (isTooLarge(value)) return { kind: 'too-large', cause: '' }
  if (typeof value === 'bigint') return { kind, cause: 'BigInt' }
  if (typeof value === 'symbol' && value !== MISSING)
    return { kind, cause: 'Symbol', isOpaque: true }
  if (!isObject(value)) return undefined
  const shape = shapeOf(value)
  if (shape.kind === 'opaque') {
    const { type, label } = shape.content
    return type === 'redacted' ? undefined : { kind, cause: /^\w*/.exec(label)![0], isOpaque: true }
  }
  const isPlain = shape.kind === 'object' || shape.kind === 'array'
  if (isPlain && !hasClass(shape)) return undefined
  // An app that uses Immutable.js has these in its state on purpose.
  if (isImmutableJs(shape)) return undefined
  const builtIn =
    shape.kind === 'regexp' ? 'RegExp' : shape.kind[0]!.toUpperCase() + shape.kind.slice(1)
  return { kind, cause: shape.name ?? builtIn }
}
