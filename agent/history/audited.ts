/** A state, as it was recorded. */
export interface Audited {
  state: unknown
  version: number
  /** The entry that led to it, and the last entry after which it was found unchanged. */
  id: number
  intactId: number
}
