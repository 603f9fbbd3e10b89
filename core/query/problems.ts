import type { Entry } from '../history/entry.ts'
import { Draft } from '../patch/draft.ts'
import type { Recording } from '../recording/recording.ts'
import { truncate } from '../text/escape.ts'
import { describePath } from '../text/path.ts'
import { formatCount } from '../text/units.ts'
import type { Path } from '../values/path.ts'
import type { Collector } from './collector.ts'
import {
  type Finding,
  findingsOf,
  findingsOfWarnings,
  type ProblemKind,
  problemKinds,
} from './findings.ts'

export { describeWarning, problemWarnings } from './findings.ts'

const remedies: Record<ProblemKind, string> = {
  error: 'Mend the reducer and replay, or skip this action.',
  mutation:
    'Return a changed copy; components do not notice a change made in place. If the reducer does not write there, a component, selector or subscriber did.',
  nan: 'Look for a missing field, or text that is not a number, in the action.',
  slow: 'Move the heavy work out of the reducer, or touch less of the state.',
  'too-large':
    'Keep bulk data out of the store, or leave it out of the recording with stateSanitizer and actionSanitizer.',
  unserialisable: 'Store plain data, such as an id or a timestamp, so that the state can be saved.',
  'equal-copy': 'Keep the old branch when nothing in it changed; the copy renders for nothing.',
}

/** All findings of one cause at like paths. Entry, path and title are those of the first. */
export interface Problem {
  kind: ProblemKind
  /** Undefined before the first action. */
  entry: Entry | undefined
  position: number
  /** Set if the guilty entry is not known: it came after this id, and is `entry` at the latest. */
  since: number | undefined
  path: Path | undefined
  title: string
  remedy: string
  count: number
  /** The problems that this one stands for, if there were too many of its kind to list. */
  parts?: Problem[]
}

interface Group extends Problem {
  cause: string
  isOpaque: boolean
}

/** More problems of a kind than this are gathered by slice, and if need be into one. */
const MAX_LISTED = 3
/** From here on the findings of a kind are no longer told apart by path. */
const MAX_GROUPS = 200
const NAMED_CAUSES = 2

export class Problems implements Collector {
  /** The entries that have a problem, once for each kind. */
  readonly marks: { position: number; kind: ProblemKind }[] = []
  private readonly groups = new Map(problemKinds.map((kind) => [kind, new Map<string, Group>()]))
  private readonly seen = new WeakSet<object>()
  private readonly draft: Draft
  private ranked: Problem[] | undefined

  constructor({ baseWarnings, history }: Recording) {
    this.draft = new Draft(history.base)
    this.note(findingsOfWarnings(baseWarnings, history.baseId), undefined, 0)
  }

  add(entry: Entry, position: number): void {
    this.note(findingsOf(entry, this.draft.state, this.seen), entry, position)
    this.draft.apply(entry.patch)
  }

  /** The gravest kind first, and within a kind the earliest, which often causes the others. */
  get all(): Problem[] {
    return (this.ranked ??= problemKinds.flatMap((kind) => {
      const groups = [...this.groups.get(kind)!.values()]
      return [true, false].flatMap((isOpaque) =>
        gathered(groups.filter((group) => group.isOpaque === isOpaque)),
      )
    }))
  }

  private note(findings: Finding[], entry: Entry | undefined, position: number): void {
    if (findings.length === 0) return
    this.ranked = undefined
    for (const kind of new Set(findings.map((it) => it.kind))) this.marks.push({ position, kind })
    for (const { kind, cause, isOpaque = false, path, since, title, remedy } of findings) {
      const groups = this.groups.get(kind)!
      let key = `${cause} ${path && patternOf(path)}`
      if (!groups.has(key) && groups.size >= MAX_GROUPS) key = `${cause} ${path?.[0]}`
      const known = groups.get(key)
      if (known) known.count++
      else {
        const first = { entry, position, since, path, title: title() }
        groups.set(key, {
          kind,
          cause,
          isOpaque,
          ...first,
          remedy: remedy ?? remedies[kind],
          count: 1,
        })
      }
    }
  }
}

/** A path without the indices and ids in it: `users.u17.pets[2]` is like `users.u4.pets[0]`. */
function patternOf(path: Path): string {
  const isId = (key: unknown, depth: number): boolean =>
    typeof key === 'number' ||
    (depth > 0 && /\d/.test(String(key))) ||
    /^(entities|queries|mutations|byId)$/.test(String(path[depth - 1]))
  return path.map((key, depth) => (isId(key, depth) ? '*' : key)).join('.')
}

function gathered(groups: Group[]): Problem[] {
  if (groups.length <= MAX_LISTED || !groups[0]!.path) return groups
  const bySlice = new Map<unknown, Group[]>()
  for (const group of groups)
    bySlice.set(group.path![0], [...(bySlice.get(group.path![0]) ?? []), group])
  if (bySlice.size > MAX_LISTED) return [merged(groups)]
  return [...bySlice.values()].map((parts) => (parts.length === 1 ? parts[0]! : merged(parts)))
}

function merged(parts: Group[]): Problem {
  const first = parts[0]!
  const count = parts.reduce((sum, part) => sum + part.count, 0)
  const depth = first.path!.findIndex((key, at) => parts.some((part) => part.path![at] !== key))
  const branch = first.path!.slice(0, depth < 0 ? undefined : depth)
  const where = branch.length > 0 ? ` in ${describePath(branch)}` : ''
  const others = parts.length - 1
  const title =
    first.kind === 'unserialisable'
      ? `${causesText(parts)} values entered the state${where}`
      : `${first.title}, and at ${others === 1 ? 'another place' : `${formatCount(others)} other places`}${where}`
  return { ...first, title, count, parts }
}

/** `Layer, Table and 5 other kinds of`, the most frequent first. */
function causesText(parts: Group[]): string {
  const byCount = [...parts].sort((a, b) => b.count - a.count)
  const names = [...new Set(byCount.map(({ cause }) => truncate(cause, 40)))]
  if (names.length > NAMED_CAUSES + 1)
    return `${names.slice(0, NAMED_CAUSES).join(', ')} and ${formatCount(names.length - NAMED_CAUSES)} other kinds of`
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' and ')
}
