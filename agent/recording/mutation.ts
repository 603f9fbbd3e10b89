import type { Path } from '../../core/values/path.ts'
import type { AppHistory } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import type { Audited } from '../history/audited.ts'
import { PastView } from '../history/past-view.ts'
import { mutatedPaths } from './mutated-paths.ts'
import { presenceTest, type RecordingHead, type Transcript } from './transcript.ts'

interface Run {
  history: AppHistory
  transcript: Transcript
  audit: Audit
}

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
  run: Run,
  head: RecordingHead,
  suspects: object[],
): Mutation | undefined {
  if (suspects.length === 0) return undefined
  const { versions, observer } = run.history
  // Only the way down to the suspects is looked at, if that can be told.
  const mayHold =
    (head.sent === head.state ? head.writer.mayHold(head.sent, suspects) : undefined) ??
    versions.holders.mayHold([head.state, head.sent], suspects)
  const originals = new Set(suspects)
  const copies = new Map<object, object>()
  const view = new PastView(versions, head.version, {
    purpose: 'record',
    mayHold,
    onCopy: (original, copy) => {
      originals.add(original)
      copies.set(original, copy)
      head.writer.substitute(head.sent, original, copy)
    },
  })
  const intact = view.of(head.state)
  if (intact === head.state) {
    observer.observeMutated(originals)
    return undefined
  }
  run.audit.hasFoundMutation = true
  head.sent = view.of(head.sent)
  const made = new Set(copies.values())
  const objects = [...originals].filter((value) => versions.isMutated(value))
  const isPresent = presenceTest(head)
  // An object without a note is a sanitizer's, and may hold one that was mutated.
  const isCurrent = (result: object, original: object): boolean =>
    !copies.has(original) && !!versions.peek(original) && isPresent(result)
  // Readers may have the mutation already, in a copy that a sanitizer has made since.
  const before = run.transcript.sanitize(intact, head.id, isCurrent)
  const after = run.transcript.sanitize(head.state, head.id, isCurrent)
  const isKnown = (value: object): boolean =>
    made.has(value) || originals.has(value) || !!versions.lookUp(value)
  const paths = mutatedPaths(before, after, copies, isKnown)
  if (mayHold) observer.observeMutated(new Set(objects))
  else observer.observeState(head.state)
  return { objects, paths, copies }
}

/**
 * For an earlier state, with objects that had left by the time they were found mutated. Gives the
 * paths to them. No patch can show that change, as it may have come after they left.
 */
export function takePastMutation(run: Run, { state, id }: Audited): Path[] {
  const { transcript } = run
  const { versions, observer } = run.history
  const copies = new Map<object, object>()
  const onCopy = (original: object, copy: object): unknown => copies.set(original, copy)
  const intact = new PastView(versions, Infinity, { purpose: 'record', onCopy }).of(state)
  if (intact === state) return []
  run.audit.hasFoundMutation = true
  const before = transcript.sanitize(intact, id)
  const after = transcript.sanitize(state, id, () => false)
  const paths = mutatedPaths(before, after, copies, (value) => !!versions.peek(value))
  observer.observeMutated(new Set(copies.keys()))
  return paths
}
