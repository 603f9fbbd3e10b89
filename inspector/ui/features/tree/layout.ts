import type { ReactNode } from 'react'
import type { Path } from '../../../../core/values/path.ts'

/** A line of a tree. Its children are made when they are asked for, one at a time. */
export interface TreeNode {
  /** Unique among its siblings, and the same for the same thing at another entry. */
  id: string
  /** The number of children. */
  size: number
  child(index: number): TreeNode
  /** The index of the child with that id, or -1. */
  indexOf(id: string): number
  /** Whether it is open until the user closes it. */
  startsOpen: boolean
  render(isOpen: boolean): ReactNode
  tone?: 'add' | 'del' | undefined
  /** The value that the line stands for, if it stands for one. */
  subject?: (() => { path: Path; value: unknown }) | undefined
}

/** What the user has opened and closed, by the ids that lead there. */
export class OpenState {
  isOpen: boolean | undefined
  readonly children = new Map<string, OpenState>()

  at(ids: readonly string[]): OpenState {
    return ids.reduce<OpenState>((parent, id) => {
      if (!parent.children.has(id)) parent.children.set(id, new OpenState())
      return parent.children.get(id)!
    }, this)
  }

  set(ids: readonly string[], isOpen: boolean): void {
    this.at(ids).isOpen = isOpen
  }

  /** Opens all that leads to a line. */
  openTo(ids: readonly string[]): void {
    ids.slice(0, -1).reduce<OpenState>((parent, id) => {
      const child = parent.at([id])
      child.isOpen = true
      return child
    }, this)
  }
}

export interface Line {
  node: TreeNode
  parent: Branch | undefined
  /** Among its siblings. */
  index: number
  row: number
  depth: number
  isOpen: boolean
}

interface Branch extends Line {
  /** The row after its last descendant. */
  end: number
  /** Its open children, in order. */
  branches: Branch[]
}

/** Nodes open by themselves only among a branch's first children, and only so many in all. */
const SCANNED_CHILDREN = 100
const SELF_OPENED = 500

/** Maps rows to nodes. It holds the open branches only, so a row that is not shown costs nothing. */
export class Layout {
  private readonly root: Branch
  private selfOpened = 0

  constructor(node: TreeNode, openState: OpenState) {
    const top = { node, parent: undefined, index: 0, row: -1, depth: -1, isOpen: true }
    this.root = { ...top, end: 0, branches: [] }
    const stack = [{ branch: this.root, waiting: this.openChildren(node, openState) }]
    for (let frame; (frame = stack.at(-1));) {
      const { branch } = frame
      const next = frame.waiting.pop()
      if (next) {
        const child = lineOf(branch, next.index, branch.branches.at(-1), next.node)
        const opened = { ...child, isOpen: true, end: 0, branches: [] }
        branch.branches.push(opened)
        stack.push({ branch: opened, waiting: this.openChildren(next.node, next.openState) })
      } else {
        branch.end = rowOf(branch, branch.node.size, branch.branches.at(-1))
        stack.pop()
      }
    }
  }

  get count(): number {
    return this.root.end
  }

  lineAt(row: number): Line {
    for (let branch = this.root; ;) {
      const before = branch.branches.findLast((child) => child.row <= row)
      if (before?.row === row) return before
      if (before && row < before.end) branch = before
      else
        return lineOf(
          branch,
          before ? before.index + 1 + row - before.end : row - branch.row - 1,
          before,
        )
    }
  }

  /** The line that these ids lead to, or its nearest ancestor that is shown. */
  find(ids: readonly string[]): Line | undefined {
    let branch = this.root
    for (const id of ids) {
      const index = branch.node.indexOf(id)
      if (index < 0) break
      const before = branch.branches.findLast((child) => child.index <= index)
      if (before?.index !== index) return lineOf(branch, index, before)
      branch = before
    }
    return branch === this.root ? undefined : branch
  }

  /** A node's open children, the last first, to be popped in order. */
  private openChildren(parent: TreeNode, openState: OpenState | undefined) {
    const indexes = new Set<number>()
    if (parent.startsOpen) {
      for (let index = 0; index < Math.min(parent.size, SCANNED_CHILDREN); index++)
        indexes.add(index)
    }
    for (const [id, child] of openState?.children ?? []) {
      if (child.isOpen) indexes.add(parent.indexOf(id))
    }
    indexes.delete(-1)
    return [...indexes]
      .map((index) => {
        const node = parent.child(index)
        return { index, node, openState: openState?.children.get(node.id) }
      })
      .filter(
        ({ node, openState }) =>
          node.size > 0 &&
          (openState?.isOpen ?? (node.startsOpen && this.selfOpened++ < SELF_OPENED)),
      )
      .sort((a, b) => b.index - a.index)
  }
}

/** `before` is the last open sibling in front of that child. */
function rowOf(parent: Branch, index: number, before: Branch | undefined): number {
  return before ? before.end + index - before.index - 1 : parent.row + 1 + index
}

function lineOf(
  parent: Branch,
  index: number,
  before: Branch | undefined,
  node = parent.node.child(index),
): Line {
  const row = rowOf(parent, index, before)
  return { node, parent, index, row, depth: parent.depth + 1, isOpen: false }
}

export function idsOf(line: Line): string[] {
  const ids = []
  for (let at = line; at.parent; at = at.parent) ids.push(at.node.id)
  return ids.reverse()
}
