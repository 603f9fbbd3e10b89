import type { ReactNode } from 'react'
import type { Change } from '../../../../core/query/diff.ts'
import { textChanges } from '../../../../core/query/text-changes.ts'
import { printable, truncate } from '../../../../core/text/escape.ts'
import { labelOf, preview } from '../../../../core/text/preview.ts'
import { formatCount } from '../../../../core/text/units.ts'
import { isAlike } from '../../../../core/values/equal.ts'
import { isObject } from '../../../../core/values/fields.ts'
import { shapeOf } from '../../../../core/values/shape.ts'
import type { TreeNode } from './layout.ts'
import {
  keyText,
  noteNode,
  pathOf,
  type Place,
  valueNode,
  type ValueOptions,
} from './value-nodes.tsx'

const CONTEXT_LENGTH = 24

/** The items of a list from `start` up to `end`, which did not change. */
interface Unchanged {
  start: number
  end: number
}

export function diffNode(
  change: Change,
  place: Place,
  options: ValueOptions,
  name = keyText(place.key),
): TreeNode {
  const { op, before, after } = change
  if (op === 'add' || op === 'remove') {
    const [value, sign] = op === 'add' ? [after, '+'] : [before, '−']
    const node = valueNode(value, place, options, `${sign} ${name}`)
    return { ...node, id: idOf(change), tone: op === 'add' ? 'add' : 'del' }
  }
  const subject: TreeNode['subject'] = () => ({ path: pathOf(place), value: after })
  if (op === 'replace') {
    const hasInside = [before, after].some(
      (it) => isObject(it) || (typeof it === 'string' && it.length > 40),
    )
    const sides = (['remove', 'add'] as const).map((side) => ({ ...change, op: side }))
    const fields = change.children ?? []
    const nodeOf = (line: Change): TreeNode =>
      fields.includes(line)
        ? diffNode(line, { parent: place, key: line.key }, options)
        : diffNode(line, place, options, name)
    const children = hasInside ? listed([...fields, ...sides], nodeOf) : undefined
    return {
      ...noteNode(
        idOf(change),
        () => (
          <>
            {name}: <Replaced before={before} after={after} />
          </>
        ),
        children,
      ),
      startsOpen: fields.length > 0,
      subject,
    }
  }

  const shape = isObject(after) ? shapeOf(after) : undefined
  const changes = change.children ?? []
  const isList = changes[0]?.at !== undefined
  const items = isList
    ? shape!.kind === 'array'
      ? shape!.content
      : [...(shape!.content as Set<unknown>)]
    : []
  const lines = isList ? withUnchanged(changes, items.length) : changes
  const note =
    op === 'move'
      ? `moved from ${change.from} ${preview(after, 50)}`
      : changes.length === 0
        ? 'has its keys in another order'
        : labelOf(shape!) || (change.at === undefined ? '' : preview(after, 32))
  const children = listed(lines, (line) =>
    'op' in line
      ? diffNode(line, { parent: place, key: line.key }, options, nameOf(line, change))
      : unchangedNode(line, items, place, options),
  )
  const render = (): ReactNode => (
    <>
      {op === 'move' && '↕ '}
      {name} <span className="muted">{note}</span>
    </>
  )
  return { ...noteNode(idOf(change), render, children), startsOpen: true, subject }
}

/** A Map's key that is no string already reads as it should: `true`, `{ x: 1 }`. */
function nameOf({ op, key }: Change, parent: Change): string {
  const shape = shapeOf((op === 'remove' ? parent.before : parent.after) as object)
  return shape.kind === 'map' && !shape.content.has(key) ? String(key) : keyText(key)
}

function idOf(line: Change | Unchanged): string {
  if (!('op' in line)) return `…${line.start}`
  return `${line.op === 'remove' ? '-' : line.op === 'add' ? '+' : '='}${line.key}`
}

function listed<Line extends Change | Unchanged>(lines: Line[], nodeOf: (line: Line) => TreeNode) {
  return {
    size: lines.length,
    child: (index: number) => nodeOf(lines[index]!),
    indexOf: (id: string) => lines.findIndex((line) => idOf(line) === id),
  }
}

function withUnchanged(changes: Change[], length: number): (Change | Unchanged)[] {
  const lines: (Change | Unchanged)[] = []
  let start = 0
  for (const change of changes) {
    if (change.at! > start) lines.push({ start, end: change.at! })
    lines.push(change)
    start = change.at! + (change.op === 'remove' ? 0 : 1)
  }
  return start < length ? [...lines, { start, end: length }] : lines
}

function unchangedNode(
  run: Unchanged,
  items: unknown[],
  place: Place,
  options: ValueOptions,
): TreeNode {
  const { start, end } = run
  return noteNode(
    idOf(run),
    () => <span className="muted">⋯ {formatCount(end - start)} unchanged</span>,
    {
      size: end - start,
      child: (index) =>
        valueNode(items[start + index], { parent: place, key: start + index }, options),
      indexOf: (id) => (Number(id) >= start && Number(id) < end ? Number(id) - start : -1),
    },
  )
}

function Replaced({ before, after }: { before: unknown; after: unknown }): ReactNode {
  if (isAlike(before, after))
    return (
      <>
        <ins>{preview(after, 48)}</ins> <span className="muted">was replaced by another</span>
      </>
    )
  const pieces =
    typeof before === 'string' && typeof after === 'string' && textChanges(before, after)
  if (!pieces)
    return (
      <>
        <del>{preview(before, 36)}</del> → <ins>{preview(after, 48)}</ins>
      </>
    )
  const shorten = (text: string, index: number): string => {
    if (text.length <= 2 * CONTEXT_LENGTH) return text
    const head = index === 0 ? '' : text.slice(0, CONTEXT_LENGTH)
    return `${head}…${index === pieces.length - 1 ? '' : text.slice(-CONTEXT_LENGTH)}`
  }
  return (
    <span className="t-string">
      "
      {pieces.slice(0, 40).map(({ op, text }, index) => {
        if (op === 'same') return printable(shorten(text, index))
        const Mark = op === 'add' ? 'ins' : 'del'
        return <Mark key={index}>{printable(truncate(text, 80))}</Mark>
      })}
      "
    </span>
  )
}
