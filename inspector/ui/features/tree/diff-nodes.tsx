import type { ReactNode } from 'react'
import type { Change } from '../../../../core/query/diff.ts'
import { textChanges } from '../../../../core/query/text-changes.ts'
import { printable, truncate } from '../../../../core/text/escape.ts'
import { labelOf, preview } from '../../../../core/text/preview.ts'
import { formatCount } from '../../../../core/text/units.ts'
import { isAlike } from '../../../../core/values/equal.ts'
import { isObject } from '../../../../core/values/fields.ts'
import { shapeOf, type Shape } from '../../../../core/values/shape.ts'
import type { TreeNode } from './layout.ts'
import {
  keyText,
  noteNode,
  pathOf,
  type NodeAddress,
  valueNode,
  type ValueOptions,
  keyLabel,
} from './value-nodes.tsx'

const CONTEXT_LENGTH = 24

/** The items of a list from `start` up to `end`, which did not change. */
interface Unchanged {
  start: number
  end: number
}

export function diffNode(
  change: Change,
  address: NodeAddress,
  options: ValueOptions,
  name = keyText(address.key),
): TreeNode {
  const { op, before, after } = change
  if (op === 'add' || op === 'remove') {
    const [value, sign] = op === 'add' ? [after, '+'] : [before, '−']
    const node = valueNode(value, address, options, `${sign} ${name}`)
    return { ...node, id: idOf(change), tone: op === 'add' ? 'add' : 'del' }
  }
  const subject: TreeNode['subject'] = () => ({ path: pathOf(address), value: after })
  if (op === 'replace') {
    const hasInside = [before, after].some(
      (it) => isObject(it) || (typeof it === 'string' && it.length > 40),
    )
    const sides = (['remove', 'add'] as const).map((side) => ({ ...change, op: side }))
    const fields = change.children ?? []
    const nodeOf = (line: Change): TreeNode =>
      fields.includes(line)
        ? diffNode(line, { parent: address, key: line.key }, options)
        : diffNode(line, address, options, name)
    const children = hasInside ? childrenOfLines([...fields, ...sides], nodeOf) : undefined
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
  const items = isList ? itemsOf(shape!) : []
  const lines = isList ? withUnchanged(changes, items.length) : changes
  const note = noteOf(change, shape)
  const children = childrenOfLines(lines, (line) =>
    'op' in line
      ? diffNode(line, { parent: address, key: line.key }, options, nameOf(line, change))
      : unchangedNode(line, items, address, options),
  )
  const render = (): ReactNode => (
    <>
      {op === 'move' && '↕ '}
      {name} <span className="muted">{note}</span>
    </>
  )
  return { ...noteNode(idOf(change), render, children), startsOpen: true, subject }
}

function itemsOf(list: Shape): unknown[] {
  return list.kind === 'array' ? list.content : [...(list.content as Set<unknown>)]
}

/** The grey text after the name of a value that moved, or that has changes inside. */
function noteOf({ op, from, at, after, children }: Change, shape: Shape | undefined): string {
  if (op === 'move') return `moved from ${from} ${preview(after, 50)}`
  if (!children?.length) return 'has its keys in another order'
  return labelOf(shape!) || (at === undefined ? '' : preview(after, 32))
}

function nameOf({ op, key }: Change, parent: Change): string {
  return keyLabel(key, shapeOf((op === 'remove' ? parent.before : parent.after) as object))
}

function idOf(line: Change | Unchanged): string {
  if (!('op' in line)) return `…${line.start}`
  return `${line.op === 'remove' ? '-' : line.op === 'add' ? '+' : '='}${line.key}`
}

function childrenOfLines<Line extends Change | Unchanged>(
  lines: Line[],
  nodeOf: (line: Line) => TreeNode,
) {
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
  unchanged: Unchanged,
  items: unknown[],
  address: NodeAddress,
  options: ValueOptions,
): TreeNode {
  const { start, end } = unchanged
  return noteNode(
    idOf(unchanged),
    () => <span className="muted">⋯ {formatCount(end - start)} unchanged</span>,
    {
      size: end - start,
      child: (index) =>
        valueNode(items[start + index], { parent: address, key: start + index }, options),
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
