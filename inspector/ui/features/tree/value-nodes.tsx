import type { ReactNode } from 'react'
import { isIdentifier, printable, quote, truncate } from '../../../../core/text/escape.ts'
import { namedChildrenOf } from '../../../../core/text/keys.ts'
import { labelOf } from '../../../../core/text/preview.ts'
import { isObject, isSparse, readField } from '../../../../core/values/fields.ts'
import type { Key, Path } from '../../../../core/values/path.ts'
import { isContainer, type Shape, shapeOf } from '../../../../core/values/shape.ts'
import { itemSize, numbersIn } from '../../../../core/values/typed-array.ts'
import { Preview } from '../../components/Preview.tsx'
import type { TreeNode } from './layout.ts'

const LINE_LENGTH = 64

/** Where a line's value lies. At the top of a tree, `parent` is the whole path. */
export interface Place {
  key: Key
  parent: Place | Path
}

export interface ValueOptions {
  sortKeys: boolean
  /** How many levels start open. */
  open: number
}

export function pathOf(place: Place): Path {
  const keys: Key[] = []
  let at = place
  for (; 'key' in at.parent; at = at.parent) keys.push(at.key)
  return [...at.parent, ...keys.reverse()]
}

export function keyText(key: Key): string {
  const text = truncate(String(key), 80)
  if (typeof key === 'number' || isIdentifier(text) || /^[\w-]+$/.test(text)) return text
  // RTK Query's cache keys are full of double quotes, which would each need a backslash.
  return quote(text, text.includes('"') ? "'" : '"')
}

const collator = new Intl.Collator(undefined, { numeric: true })

/** A value and all within it, made as it is asked for. */
export function valueNode(
  value: unknown,
  place: Place,
  options: ValueOptions,
  label?: ReactNode,
): TreeNode {
  const shape = isObject(value) ? shapeOf(value) : undefined
  const inner = { ...options, open: options.open - 1 }
  return {
    id: String(place.key),
    startsOpen: options.open > 0 && !!shape && (isAllInChildren(shape) || shape.kind === 'error'),
    subject: () => ({ path: pathOf(place), value }),
    ...(typeof value === 'string' ? linesOf(value) : childNodes(shape, place, inner)),
    render: (isOpen) => (
      <>
        {label ?? keyText(place.key)}
        {isOpen && shape && isAllInChildren(shape) ? (
          <span className="muted"> {labelOf(shape)}</span>
        ) : (
          <>
            : <Preview value={value} max={isOpen ? 40 : 80} />
          </>
        )}
      </>
    ),
  }
}

function isAllInChildren(shape: Shape): boolean {
  return isContainer(shape) || (shape.kind === 'readable' && shape.text === undefined)
}

type Children = Pick<TreeNode, 'size' | 'child' | 'indexOf'>

function childNodes(shape: Shape | undefined, place: Place, options: ValueOptions): Children {
  if (shape?.kind === 'array' && !isSparse(shape.content)) {
    const { length } = shape.content
    return {
      size: length,
      child: (index) =>
        valueNode(readField(shape.content, index), { parent: place, key: index }, options),
      indexOf: (id) => (/^\d+$/.test(id) && Number(id) < length ? Number(id) : -1),
    }
  }
  if (shape?.kind === 'binary') return numberNodes(shape.name, shape.content)
  const children = shape ? namedChildrenOf(shape) : []
  if (options.sortKeys) children.sort(([a], [b]) => collator.compare(String(a), String(b)))
  return {
    size: children.length,
    indexOf: (id) => children.findIndex(([key]) => String(key) === id),
    child(index) {
      const [key, value] = children[index]!
      // A Map's key that is no string already reads as it should: `true`, `{ x: 1 }`.
      const label = shape?.kind === 'map' && !shape.content.has(key) ? key : undefined
      return valueNode(value, { parent: place, key }, options, label)
    },
  }
}

/** Binary data opens into its numbers. No path leads to them. */
function numberNodes(name: string, bytes: Uint8Array): Children {
  const size = itemSize(name)
  return {
    size: bytes.length / size,
    indexOf: (id) => (/^\d+$/.test(id) && Number(id) < bytes.length / size ? Number(id) : -1),
    child: (index) =>
      noteNode(String(index), () => (
        <>
          {index}:{' '}
          <Preview value={numbersIn(name, bytes.subarray(index * size, (index + 1) * size))[0]} />
        </>
      )),
  }
}

/** A long text opens into its lines. */
function linesOf(text: string): Children {
  return {
    size: text.length > LINE_LENGTH ? Math.ceil(text.length / LINE_LENGTH) : 0,
    indexOf: () => -1,
    child: (index) =>
      noteNode(String(index), () => (
        <span className="t-string">
          {printable(text.slice(index * LINE_LENGTH, (index + 1) * LINE_LENGTH))}
        </span>
      )),
  }
}

/** A line that stands for no value. */
export function noteNode(id: string, render: TreeNode['render'], children?: Children): TreeNode {
  return {
    id,
    startsOpen: false,
    render,
    size: 0,
    child: () => noteNode(id, render),
    indexOf: () => -1,
    ...children,
  }
}

/** An invisible root over one line. */
export function above(node: TreeNode): TreeNode {
  return {
    ...noteNode('', () => null, {
      size: 1,
      child: () => node,
      indexOf: (id) => (id === node.id ? 0 : -1),
    }),
    startsOpen: true,
  }
}
