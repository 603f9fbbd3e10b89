import { STEPS_PER_SLICE } from '../values/encode.ts'
import { isObject } from '../values/fields.ts'
import type { Ordinals } from '../values/numbering.ts'
import type { PlainTree, TreeFinder } from '../values/plain-tree.ts'
import { isLocatableText } from '../values/tags.ts'

interface Walk {
  membersOf(value: object): unknown[]
  /** True for an object that has a place already, here or elsewhere. */
  isKnown(value: object): boolean
  /** Gets each member that is known or lies too deep. The walk does not enter it. */
  onLeftOut(member: object, parent: object, position: number): void
  onText(text: string, parent: object): void
}

const MAX_DEPTH = 64

/**
 * Numbers the objects of a first state by their first place, as those of a plain tree are. Anything
 * larger for each object would keep the garbage collector busy, above all in a hidden tab.
 */
export class StateTree {
  private readonly tree: PlainTree = { parents: [], positions: [], guests: [], isPlaced: true }
  private readonly slots: TreeFinder

  constructor(slots: TreeFinder) {
    this.slots = slots
  }

  /** Pauses now and then. */
  *number(state: object, walk: Walk): Generator<void> {
    const { tree } = this
    const pending: object[] = []
    const depths: number[] = []
    const add = (value: object, parent: number, position: number, depth: number): void => {
      const slot = this.slots.makeSlot(value)
      slot.tree = tree
      slot.index = tree.parents.push(parent) - 1
      tree.positions.push(position)
      pending.push(value)
      depths.push(depth)
    }
    add(state, -1, 0, 0)
    let steps = 0
    for (let value = pending.pop(); value; value = pending.pop()) {
      const depth = depths.pop()!
      const number = this.numberOf(value)!
      const members = walk.membersOf(value)
      for (let position = 0; position < members.length; position++) {
        const member = members[position]
        if (isLocatableText(member)) walk.onText(member, value)
        if (!isObject(member)) continue
        if (depth === MAX_DEPTH || walk.isKnown(member)) walk.onLeftOut(member, value, position)
        else add(member, number, position, depth + 1)
      }
      if ((steps += members.length + 1) < STEPS_PER_SLICE) continue
      steps = 0
      yield
    }
  }

  numberOf(value: unknown): number | undefined {
    const slot = isObject(value) ? this.slots.slotOf(value) : undefined
    return slot?.tree === this.tree ? slot.index : undefined
  }

  /** For an encoder that writes the state. Call it after the numbering has ended. */
  newOrdinals(): Ordinals {
    const byNumber = new Int32Array(this.tree.parents.length).fill(-1)
    const others = new Map<unknown, number>()
    return {
      get: (value) => {
        const number = this.numberOf(value)
        if (number === undefined) return others.get(value)
        return byNumber[number] === -1 ? undefined : byNumber[number]
      },
      set: (value, ordinal) => {
        const number = this.numberOf(value)
        if (number === undefined) others.set(value, ordinal)
        else byNumber[number] = ordinal
      },
    }
  }
}
