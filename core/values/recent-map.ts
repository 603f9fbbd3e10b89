const MOST_KEYS = 16

/**
 * Remembers something large for a few objects, and forgets it all when more come. A plain WeakMap
 * would keep it for every past version of a table, as the history keeps those alive.
 */
export class RecentMap<Value> {
  private values = new WeakMap<object, Value>()
  private size = 0

  get(key: object): Value | undefined {
    return this.values.get(key)
  }

  /** For a key that it does not have. */
  add(key: object, value: Value): Value {
    if (this.size === MOST_KEYS) {
      this.values = new WeakMap()
      this.size = 0
    }
    this.size++
    this.values.set(key, value)
    return value
  }
}
