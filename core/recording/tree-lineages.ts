import type { PlainTree } from '../values/plain-tree.ts'
import { addParent, type Lineage, newLineage } from './lineage.ts'

/** The lineages of one tree's objects, by number. Each is made only when it is asked for. */
export class TreeLineages {
  private readonly made = new Map<number, Lineage>()
  /** The first place outside the tree, as a reducer often puts each row of a response elsewhere. */
  private readonly containers: (Lineage | undefined)[] = []
  private readonly positions: number[] = []
  private readonly tree: PlainTree
  private readonly locator: number

  constructor(tree: PlainTree, locator: number) {
    this.tree = tree
    this.locator = locator
  }

  get(index: number): Lineage {
    let lineage = this.made.get(index)
    if (lineage) return lineage
    const parent = this.tree.parents[index]!
    const position = this.tree.positions[index]!
    lineage = newLineage(this.locator, parent < 0 ? [] : [{ lineage: this.get(parent), position }])
    const container = this.containers[index]
    if (container) addParent(lineage, container, this.positions[index]!)
    this.made.set(index, lineage)
    return lineage
  }

  /** Undefined unless it has been asked for. */
  peek(index: number): Lineage | undefined {
    return this.made.get(index)
  }

  put(index: number, container: Lineage, position: number): void {
    if (this.containers[index] || this.made.has(index))
      addParent(this.get(index), container, position)
    else {
      this.containers[index] = container
      this.positions[index] = position
    }
  }

  /** An object is in the state twice if it was put there twice, or also lies within another part. */
  shareRepeated(parts: number[]): void {
    const { parents } = this.tree
    const isPut = new Uint8Array(parents.length)
    for (const index of parts) {
      if (isPut[index]) this.get(index).isShared = true
      isPut[index] = 1
    }
    for (const index of parts) {
      let above = parents[index]!
      while (above >= 0 && !isPut[above]) above = parents[above]!
      if (above >= 0) this.get(index).isShared = true
    }
  }
}
