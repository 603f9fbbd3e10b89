import { applyPatch } from '../../core/patch/draft.ts'
import { NEW, type Edit, type Patch } from '../../core/patch/patch.ts'
import { describePath } from '../../core/text/path.ts'
import { contentsOf } from '../../core/values/contents.ts'
import { isObject } from '../../core/values/fields.ts'
import { type Key, type Path, valueAt } from '../../core/values/path.ts'
import { isImmutableJs } from '../../core/values/shape.ts'
import { isCopyable, isFrozen } from '../history/shallow-copy.ts'

/** The app's value at a path, with the changes that a person has made to its text. */
export function editedValue(state: unknown, path: Path, patch: Patch | undefined): unknown {
  const value = valueAt(state, path)
  if (patch) fitTo(value, patch, path)
  return applyPatch(value, patch, { keepsSymbols: true })
}

/** Throws unless a copy can be made of each object that the patch edits. Keeps it as frozen. */
function fitTo(value: unknown, patch: Patch, path: Path): void {
  if (patch.op === 'set') return
  const contents = isObject(value) ? contentsOf(value) : undefined
  const isPlainData = contents?.kind === patch.kind && !isImmutableJs(contents)
  if (!isObject(value) || !isPlainData || !isCopyable(value, contents))
    throw new Error(`Cannot edit within ${describePath(path)}: it is not plain data.`)
  patch.isFrozen = isFrozen(value)
  for (const [key, child] of patch.children)
    fitTo(valueAt(value, [oldKey(patch, key)]), child, [...path, key])
}

/** Where the child under a key was before a splice. */
function oldKey({ splice }: Edit, key: Key): Key {
  if (!splice || Number(key) < splice.at) return key
  let offset = Number(key) - splice.at
  for (let span = 0; span < splice.spans.length; span += 2) {
    const [start, length] = splice.spans.slice(span, span + 2) as [number, number]
    if (offset < length) return start === NEW ? NEW : start + offset
    offset -= length
  }
  return splice.at + splice.count + offset
}
