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

/** A line's path, as a chain up to the top of its tree. There, `parent` is the top's whole path. */
export interface NodeAddress {
  key: Key
  parent: NodeAddress | Path
}

export interface ValueOptions {
  sortKeys: boolean
  /** How many levels start open. */
  open: number
}

export function pathOf(address: NodeAddress): Path {
  const keys: Key[] = []
  let at = address
  for (; 'key' in at.parent; at = at.parent) keys.push(at.key)
  return [...at.parent, ...keys.reverse()]
}

export function keyText(key: Key): string {
  const text = truncate(String(key), 80)
  if (typeof key === 'number' || isIdentifier(text) || /^[\w-]+$/.test(text)) return text
  // RTK Query's cache keys are full of double quotes, which would each need a backslash.
  return quote(text, text.includes('"') ? "'" : '"')
}

/** How a key of `parent` is shown. A Map's `true` or `{ x: 1 }` arrives as text, and gets no quotes. */
export function keyLabel(key: Key, parent: Shape): string {
  return parent.kind === 'map' && !parent.content.has(key) ? String(key) : keyText(key)
}

const collator = new Intl.Collator(undefined, { numeric: true })

/** A value and all within it, made as it is asked for. */
export function valueNode(
  value: unknown,
  address: NodeAddress,
  options: ValueOptions,
  label?: ReactNode,
): TreeNode {
  const shape = isObject(value) ? shapeOf(value) : undefined
  const inner = { ...options, open: options.open - 1 }
  return {
    id: String(address.key),
    startsOpen: options.open > 0 && !!shape && (isAllInChildren(shape) || shape.kind === 'error'),
    subject: () => ({ path: pathOf(address), value }),
    ...(typeof value === 'string' ? textLineNodes(value) : childNodes(shape, address, inner)),
    render: (isOpen) => (
      <>
        {label ?? keyText(address.key)}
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

function childNodes(
  shape: Shape | undefined,
  address: NodeAddress,
  options: ValueOptions,
): Children {
  if (shape?.kind === 'array' && !isSparse(shape.content)) {
    const { length } = shape.content
    return {
      size: length,
      child: (index) =>
        valueNode(readField(shape.content, index), { parent: address, key: index }, options),
      indexOf: (id) => indexBelow(length, id),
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
      const label = keyLabel(key, shape!)
      return valueNode(value, { parent: address, key }, options, label)
    },
  }
}

/** The index that an id names in a list of that length, or -1. */
function indexBelow(length: number, id: string): number {
  return /^\d+$/.test(id) && Number(id) < length ? Number(id) : -1
}

/** Binary data opens into its numbers. No path leads to them. */
function numberNodes(name: string, bytes: Uint8Array): Children {
  const size = itemSize(name)
  return {
    size: bytes.length / size,
    indexOf: (id) => indexBelow(bytes.length / size, id),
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
function textLineNodes(text: string): Children {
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
export function rootAbove(node: TreeNode): TreeNode {
  return {
    ...noteNode('', () => null, {
      size: 1,
      child: () => node,
      indexOf: (id) => (id === node.id ? 0 : -1),
    }),
    startsOpen: true,
  }
}
