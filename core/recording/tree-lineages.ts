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

  put(index: number, container: Lineage, position: number): void {
    if (this.containers[index] || this.made.has(index))
      addParent(this.get(index), container, position)
    else {
      this.containers[index] = container
      this.positions[index] = position
    }
  }
}
