import { MOST_MUTATED_PATHS } from '../../core/history/entry.ts'
import { makePatch } from '../../core/patch/make-patch.ts'
import type { Patch } from '../../core/patch/patch.ts'
import { isEqual } from '../../core/values/equal.ts'
import type { Path } from '../../core/values/path.ts'
import type { AppHistory } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import { PastView } from '../history/past-view.ts'
import type { RecordingHead, Transcript } from './transcript.ts'

export interface Mutation {
  /** The objects that were changed in place, and the paths at which readers see that. */
  objects: object[]
  paths: Path[]
  /** For each of them, and each object that holds one: the copy that readers have in its place. */
  copies: Map<object, object>
}

/**
 * If one of the suspects has been mutated, puts a copy of what readers have in `head.sent`, so that
 * the next patch takes in the mutation.
 */
export function takeMutation(
  run: { history: AppHistory; transcript: Transcript; audit: Audit },
  head: RecordingHead,
  suspects: object[],
): Mutation | undefined {
  if (suspects.length === 0) return undefined
  const { versions, observer } = run.history
  // Where the suspects' places are known, only the way down to them is looked at.
  const mayHold = head.sent === head.state ? head.writer.mayHold(head.sent, suspects) : undefined
  const originals = new Set(suspects)
  const copies = new Map<object, object>()
  const view = new PastView(versions, head.version, {
    purpose: 'record',
    isIntact: mayHold && ((_, value) => !mayHold(value)),
    onCopy: (original, copy) => {
      originals.add(original)
      copies.set(original, copy)
      head.writer.substitute(original, copy)
    },
  })
  if (view.of(head.state) === head.state) {
    observer.observeMutated(originals)
    return undefined
  }
  run.audit.hasFoundMutation = true
  head.sent = view.of(head.sent)
  const made = new Set(copies.values())
  const objects = [...originals].filter((value) => versions.isMutated(value))
  // Where rows point back at their list, comparing each with its copy would go over all of them.
  const holdsMutation = (before: unknown, after: unknown): boolean =>
    copies.get(after as object) === before && !versions.isMutated(after as object)
  const patch = makePatch(head.sent, run.transcript.sanitize(head.state, head.id, true), {
    isEqual: (before, after) => !holdsMutation(before, after) && isEqual(before, after),
    isKnown: (value) => made.has(value) || (!originals.has(value) && !!versions.lookUp(value)),
  })
  if (mayHold) observer.observeMutated(originals)
  else observer.observeState(head.state)

  const paths: Path[] = []
  for (const path of patch ? changedPaths(patch, [], new Set()) : [])
    if (paths.push(path) === MOST_MUTATED_PATHS) break
  return { objects, paths, copies }
}

/** A list that was spliced counts as one change, and an object in two places only in its first. */
function* changedPaths(patch: Patch, path: Path, reported: Set<unknown>): Generator<Path> {
  if (patch.op === 'set' && patch.derived) {
    reported.add(patch.value)
    yield* changedPaths(patch.derived.edit, path, reported)
  } else if (patch.op === 'set') {
    if (!reported.has(patch.value)) yield path
  } else if (patch.splice || patch.order) {
    yield path
  } else {
    for (const key of patch.removed ?? []) yield [...path, key]
    for (const [key, child] of patch.children) yield* changedPaths(child, [...path, key], reported)
  }
}
