import { isObject } from '../../core/values/fields.ts'
import { Replacements } from './replacements.ts'

/** Says which objects are to be replaced, and makes what takes their place. */
export interface Replacer<Part extends { members: unknown[]; isReplaced: boolean }> {
  /** Undefined for an object that stays, with all that is within it. */
  open(value: object): Part | undefined
  /** Leaves out members that it would not open anyway, where that is quicker for all at once. */
  worthOpening?(value: object, members: unknown[]): unknown[]
  /** Makes the replacement, which may be empty as yet. */
  create(value: object, part: Part): unknown
  /** Completes it, after the replacements of its members. It may give another one. */
  complete(made: unknown, value: object, part: Part, replace: (member: unknown) => unknown): unknown
}

/** A class, and with no literal in it, for the reason that `Contents` is one. */
class Node<Part> {
  readonly value: object
  readonly part: Part
  /** Those that need a look. */
  readonly members: unknown[]
  readonly parents = Array.of<Node<Part>>()
  next = 0

  constructor(value: object, part: Part, members: unknown[]) {
    this.value = value
    this.part = part
    this.members = members
  }
}

/**
 * Gives a value in which some objects are replaced, and with them those that hold them. The rest
 * is shared with the original. An object in two places stays one, and cycles and any depth are
 * fine. `results` remembers each outcome for later calls.
 */
export function replaceWithin<Part extends { members: unknown[]; isReplaced: boolean }>(
  root: unknown,
  replacer: Replacer<Part>,
  results = new Replacements(),
): unknown {
  const nodes = new Map<object, Node<Part>>()
  const stack: Node<Part>[] = []
  const childrenFirst: Node<Part>[] = []
  const replaced = new Set<Node<Part>>()
  const { replace } = results

  const enter = (value: unknown, parent?: Node<Part>): void => {
    if (!isObject(value)) return
    const result = results.get(value)
    if (result !== undefined) {
      if (parent && result !== value) replaced.add(parent)
      return
    }
    let node = nodes.get(value)
    if (!node) {
      const part = replacer.open(value)
      if (!part) return
      const known = results.changedMembers(part.members)
      const members = known?.changed ?? replacer.worthOpening?.(value, part.members) ?? part.members
      nodes.set(value, (node = new Node(value, part, members)))
      stack.push(node)
      if (part.isReplaced || known?.holdsReplaced) replaced.add(node)
    }
    if (parent) node.parents.push(parent)
  }

  enter(root)
  for (let node = stack[0]; node; node = stack[stack.length - 1]) {
    if (node.next < node.members.length) enter(node.members[node.next++], node)
    else childrenFirst.push(stack.pop()!)
  }
  for (const node of replaced) for (const parent of node.parents) replaced.add(parent)

  for (const node of childrenFirst)
    results.set(
      node.value,
      replaced.has(node) ? replacer.create(node.value, node.part) : node.value,
    )
  for (const node of childrenFirst) {
    const { value, part } = node
    if (replaced.has(node))
      results.set(value, replacer.complete(results.get(value), value, part, replace))
    results.addMembers(part.members, replaced.has(node))
  }
  return replace(root)
}
