import { applyPatch } from '../../core/patch/draft.ts'
import type { Patch } from '../../core/patch/patch.ts'
import { oldPosition } from '../../core/query/patch-effect.ts'
import { describePath } from '../../core/text/path.ts'
import { contentsOf } from '../../core/values/contents.ts'
import { isEqual } from '../../core/values/equal.ts'
import { isObject } from '../../core/values/fields.ts'
import { MISSING, type Path, valueAt } from '../../core/values/path.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { isCopyable, isFrozen } from '../history/shallow-copy.ts'
import type { Recorder } from '../recording/recorder.ts'

/** A value for a path of the newest state. */
interface EditedValue {
  path: Path
  value: unknown
}

/**
 * Makes the changes that a person has made to the text of a value in the app's own. It gives the
 * innermost value that holds them all, as a rerun sets that whole.
 */
export function withChanges(recorder: Recorder, path: Path, patch: Patch | undefined): EditedValue {
  if (recorder.hasUnrecorded)
    throw new Error('The window does not have what happened during the pause. End that first.')
  const value = valueAt(recorder.newest, path)
  if (patch) fitTo(value, patch, path)
  const hasOneChange =
    patch?.op === 'edit' &&
    patch.children.length === 1 &&
    !patch.splice &&
    !patch.removed &&
    !patch.order
  if (hasOneChange) {
    const [key, child] = patch.children[0]!
    return withChanges(recorder, [...path, key], child)
  }
  if (patch?.op === 'edit') assertShown(recorder, path, true)
  return { path, value: applyPatch(value, patch, { keepsSymbols: true }) }
}

/**
 * A sanitizer may filter or sort a list, or mask what is within a value. Throws unless a path leads
 * to the rows that the person saw and, if it `isWhole`, to the very contents.
 */
export function assertShown(
  { newest, transcript, history }: Recorder,
  path: Path,
  isWhole = false,
): void {
  if (!transcript.privacy.copiesState) return
  const shown = transcript.sanitize(newest, history.lastId)
  for (let depth = 0; depth <= path.length; depth++) {
    const start = path.slice(0, depth)
    const [own, seen] = [valueAt(newest, start), valueAt(shown, start)]
    const id = valueAt(own, ['id'])
    const isRow = depth > 0 && isListed(valueAt(shown, start.slice(0, -1)))
    const isOtherRow = isRow && (id === MISSING || id !== valueAt(seen, ['id']))
    if ((isOtherRow || (isWhole && depth === path.length)) && !isEqual(own, seen))
      throw new Error(
        `Cannot edit ${describePath(start)}: a sanitizer shows it otherwise than the app has it.`,
      )
  }
}

function isListed(value: unknown): boolean {
  return Array.isArray(value) || value instanceof Set
}

/** Throws unless a copy can be made of each object that the patch edits. Keeps it as frozen. */
function fitTo(value: unknown, patch: Patch, path: Path): void {
  if (patch.op === 'set') return
  const contents = isObject(value) ? contentsOf(value) : undefined
  const isPlainData = contents?.kind === patch.kind && !isImmutableJs(contents)
  if (!isObject(value) || !isPlainData || !isCopyable(value, contents))
    throw new Error(`Cannot edit within ${describePath(path)}: it is not plain data.`)
  patch.isFrozen = isFrozen(value)
  for (const [key, child] of patch.children) {
    const oldKey = patch.splice ? oldPosition(patch.splice, Number(key)) : key
    fitTo(valueAt(value, [oldKey]), child, [...path, key])
  }
}
