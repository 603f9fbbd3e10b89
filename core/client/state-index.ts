import { finder } from '../patch/finder.ts'
import { type Contents, contentsOf, membersOf } from '../values/contents.ts'
import { isObject } from '../values/fields.ts'
import type { Key, Path } from '../values/path.ts'
import { stepTo } from '../values/reference.ts'

interface Listing {
  contents: Contents | undefined
  find: (member: unknown) => number
}

/** Knows one place of each object in a state that never changes. */
export class StateIndex {
  /** The root has none. */
  private readonly parents = new Map<object, object | undefined>()
  private readonly listings = new Map<object, Listing>()

  constructor(state: unknown) {
    if (isObject(state)) this.parents.set(state, undefined)
    for (const value of this.parents.keys()) this.addMembersOf(value)
  }

  has(value: object): boolean {
    return this.parents.has(value)
  }

  /** It lists each container only once. */
  contentsOf(value: object): Contents | undefined {
    return this.listingOf(value).contents
  }

  pathTo(value: object): Path | undefined {
    if (!this.has(value)) return undefined
    const path: Key[] = []
    for (let parent = this.parents.get(value); parent; parent = this.parents.get(value)) {
      const { contents, find } = this.listingOf(parent)
      path.push(stepTo(contents!, find(value)))
      value = parent
    }
    return path.reverse()
  }

  private addMembersOf(value: object): void {
    const contents = contentsOf(value)
    for (const member of contents ? membersOf(contents) : [])
      if (isObject(member) && !this.has(member)) this.parents.set(member, value)
  }

  private listingOf(value: object): Listing {
    let listing = this.listings.get(value)
    if (!listing) {
      const contents = contentsOf(value)
      listing = { contents, find: finder(contents ? membersOf(contents) : []) }
      this.listings.set(value, listing)
    }
    return listing
  }
}
