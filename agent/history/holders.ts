import { isObject } from '../../core/values/fields.ts'
import type { ObjectNotes } from './object-notes.ts'
import { membersEver } from './reach.ts'
import { membersOfCopy, shallowCopy } from './shallow-copy.ts'

/** It stands for an object, and keeps none alive. */
interface Node {
  /** That of the object's note. With another note, the object may have other members. */
  serial: number | undefined
  holders: Node[]
}

/** Ends the walk where getters make up new objects without end. */
const MAX_LINKS = 1e7
const LEAST_WORK = 10_000

/**
 * Knows which objects hold which, so that undoing a mutation takes only the way down to it. It is for
 * where the recording's writer does not know all places, as with `redact` or a sanitizer. The first
 * question takes a walk over the state, and later ones a walk over what is new.
 */
export class Holders {
  private nodes: WeakMap<object, Node> | undefined = undefined
  /** Holders that have left the state slow down each search, so after this much work it starts anew. */
  private workLeft = 0
  private readonly notes: ObjectNotes

  constructor(notes: ObjectNotes) {
    this.notes = notes
  }

  /**
   * Makes the test for whether an object of some states may be one of these, or hold one at any
   * depth. Undefined if that cannot be told.
   */
  mayHold(states: unknown[], objects: object[]): ((value: object) => boolean) | undefined {
    if (this.workLeft <= 0) this.nodes = undefined
    const isFirst = !this.nodes
    const nodes = (this.nodes ??= new WeakMap())
    const links = this.link(nodes, { serial: undefined, holders: [] }, states)
    this.workLeft = isFirst ? LEAST_WORK + links : this.workLeft - links
    if (links >= MAX_LINKS) return (this.nodes = undefined)

    const found = new Set(objects.map((value) => nodes.get(value)))
    for (const node of found) {
      if (!node) return undefined
      for (const holder of node.holders) found.add(holder)
    }
    this.workLeft -= found.size
    return (value) => found.has(nodes.get(value))
  }

  /** For an object that has been mutated, and now has these members. */
  update(value: object, members: unknown[]): void {
    const { nodes } = this
    const node = nodes?.get(value)
    if (node) this.workLeft -= this.link(nodes!, node, members)
    if (this.workLeft <= 0) this.nodes = undefined
  }

  /** Links members to their holder, and so on within those that are new. Gives the number of links. */
  private link(nodes: WeakMap<object, Node>, holder: Node, members: unknown[]): number {
    const pending: [Node, unknown[]][] = [[holder, members]]
    let links = 0
    while (pending.length > 0 && links < MAX_LINKS) {
      const [holder, members] = pending.pop()!
      for (const member of members) {
        if (!isObject(member)) continue
        const note = this.notes.peek(member)
        if (note?.isConstant) continue
        const known = nodes.get(member)
        const node = known ?? { serial: note?.serial, holders: [holder] }
        if (!known) nodes.set(member, node)
        else if (known.holders[known.holders.length - 1] !== holder) known.holders.push(holder)
        links++
        if (known && known.serial === note?.serial) continue
        node.serial = note?.serial
        pending.push([node, note ? membersEver(member, note) : membersOfCopy(shallowCopy(member))])
      }
    }
    return links
  }
}
