import { isLocatableText } from '../values/tags.ts'
import { type Lineage, MAX_PARENTS } from './lineage.ts'
import type { PlaceSearch } from './place-search.ts'

/** A digest has this many characters from each end of a text, and as many from all over it. */
const SAMPLES = 24
const FEW_DIGESTS = 1000

/**
 * Knows which containers of the state may hold a long text. A text has no identity, and keeping it
 * would keep it alive, so it goes by a digest. A search then compares the text itself.
 */
export class TextPlaces {
  /** The latest container comes first. */
  private containers = new Map<number, Lineage[]>()
  private limit = FEW_DIGESTS

  /** Whether it is time for `keepPresent`. */
  get isCrowded(): boolean {
    return this.containers.size > this.limit
  }

  containersOf(text: string): Lineage[] | undefined {
    return this.containers.get(digestOf(text))
  }

  add(text: string, container: Lineage): void {
    const digest = digestOf(text)
    const others = this.containers.get(digest)?.filter((it) => it !== container) ?? []
    this.containers.set(digest, [container, ...others.slice(0, MAX_PARENTS - 1)])
  }

  /** Forgets the texts that are no longer in the state. */
  keepPresent(search: PlaceSearch): void {
    const containers = new Set([...this.containers.values()].flat())
    this.containers = new Map()
    for (const container of containers)
      for (const member of search.heldBy(container))
        if (isLocatableText(member)) this.add(member, container)
    this.limit = FEW_DIGESTS + 2 * this.containers.size
  }
}

function digestOf(text: string): number {
  const { length } = text
  const stride = Math.floor(length / SAMPLES)
  let digest = length
  for (let sample = 0; sample < SAMPLES; sample++) {
    digest = Math.imul(digest, 31) + text.charCodeAt(sample)
    digest = Math.imul(digest, 31) + text.charCodeAt(sample * stride)
    digest = Math.imul(digest, 31) + text.charCodeAt(length - 1 - sample)
  }
  return digest
}
