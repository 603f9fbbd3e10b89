/** With more keys than this, a Map is faster. */
const MOST_LISTED = 8

interface Pair<Key, Value> {
  key: Key
  value: Value
  next: Pair<Key, Value> | undefined
}

/**
 * A map that is a linked list while it has few keys. Most entries touch only a few objects, and
 * making a Map for them costs more than all their look-ups.
 */
export class SmallMap<Key, Value> {
  private first: Pair<Key, Value> | undefined = undefined
  private listed = 0
  private map: Map<Key, Value> | undefined = undefined

  get isEmpty(): boolean {
    return this.map ? this.map.size === 0 : this.listed === 0
  }

  has(key: Key): boolean {
    return this.map ? this.map.has(key) : this.find(key) !== undefined
  }

  get(key: Key): Value | undefined {
    return this.map ? this.map.get(key) : this.find(key)?.value
  }

  set(key: Key, value: Value): void {
    if (this.map) return void this.map.set(key, value)
    const known = this.find(key)
    if (known) return void (known.value = value)
    this.first = { key, value, next: this.first }
    if (++this.listed > MOST_LISTED) this.asMap()
  }

  /** The Map that has its keys from now on. */
  asMap(): Map<Key, Value> {
    this.map ??= new Map()
    for (let pair: Pair<Key, Value> | undefined = this.first; pair; pair = pair.next)
      this.map.set(pair.key, pair.value)
    this.first = undefined
    return this.map
  }

  private find(key: Key): Pair<Key, Value> | undefined {
    let pair = this.first
    while (pair && pair.key !== key) pair = pair.next
    return pair
  }
}
