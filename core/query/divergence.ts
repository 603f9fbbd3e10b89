import type { History } from '../history/history.ts'
import { applyPatch, Draft } from '../patch/draft.ts'
import type { Patch } from '../patch/patch.ts'
import { type Comparisons, isAlike } from '../values/equal.ts'
import { childReader, MISSING } from '../values/path.ts'
import { editedShape, hasEffect } from './patch-effect.ts'

export interface Divergence {
  position: number
  /** `result`: the same type of action changed the state in another way. `end`: one run is over. */
  kind: 'start' | 'action' | 'result' | 'end'
}

/** The first position, from `start` on, at which two runs part ways. */
export function findDivergence(a: History, b: History, start = 0): Divergence | undefined {
  // A patch may set a large value that both runs have had for long, as an undo history's does.
  const known: Comparisons = new WeakMap()
  if (start === 0 && !isAlike(a.base, b.base, known)) return { position: 0, kind: 'start' }
  const shortest = Math.min(a.entries.length, b.entries.length)
  const first = Math.max(1, start)
  const draft = new Draft(a.stateAt(first - 1))
  for (let position = first; position <= shortest; position++) {
    const [left, right] = [a.entries[position - 1]!, b.entries[position - 1]!]
    if (left.action.type !== right.action.type) return { position, kind: 'action' }
    // Past an earlier difference, patches that disagree may be bringing the runs together again.
    const disagree = !haveSameResult(draft.state, left.patch, right.patch, known)
    if (disagree && !isAlike(a.stateAt(position), b.stateAt(position)))
      return { position, kind: 'result' }
    draft.apply(left.patch)
  }
  const isOver = a.entries.length !== b.entries.length && start <= shortest + 1
  return isOver ? { position: shortest + 1, kind: 'end' } : undefined
}

export function describeDivergence(
  { kind, position }: Divergence,
  own: History,
  other: History,
): string {
  const [here, there] = [own, other].map(({ entries }) => entries[position - 1]?.action.type)
  const place = `#${here === undefined ? other.idAt(position) : own.idAt(position)}`
  if (kind === 'start') return 'They diverge from the start: their starting states differ.'
  if (kind === 'result') return `They diverge at ${place}: ${here} has another result.`
  return `They diverge at ${place}: this run has ${here ?? 'ended'}, the other ${there ?? 'ended'}.`
}

/** Whether two patches make equal values of one value. Patches that differ often do. */
function haveSameResult(
  before: unknown,
  left: Patch | undefined,
  right: Patch | undefined,
  known: Comparisons,
): boolean {
  if (!left || !right) return !hasEffect(before, left ?? right)
  if (isAlike(left, right, known)) return true
  const shape = left.op === 'edit' && editedShape(before, left)
  if (shape && right.op === 'edit' && right.kind === left.kind) {
    const child = childReader(shape)
    const keepsKeys = [left, right].every(
      ({ splice, removed, order, children }) =>
        !splice && !removed && !order && children.every(([key]) => child(key) !== MISSING),
    )
    if (keepsKeys) {
      const [ours, theirs] = [new Map(left.children), new Map(right.children)]
      const keys = new Set([...ours.keys(), ...theirs.keys()])
      return [...keys].every((key) =>
        haveSameResult(child(key), ours.get(key), theirs.get(key), known),
      )
    }
  }
  return isAlike(applyPatch(before, left), applyPatch(before, right))
}
