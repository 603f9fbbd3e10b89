import type { Fields } from '../../../core/values/fields.ts'

/**
 * What can be known of the actions that a client's denylist or allowlist hides. It leaves them out
 * of the list that it sends, but goes on counting them in its ids and in `currentStateIndex`.
 */
export class HiddenActions {
  /** Whether the client has been seen to hide any. */
  exist = false
  /** The id that the client will give its next action. */
  nextId = 1
  /** The position of the state that the app shows, among all of the client's. */
  shownIndex = 0
  /** Actions that were listed once and are no more: swept, or dropped for room. */
  private readonly gone = new Set<number>()
  private listed = new Set<number>()

  /** Takes a lifted state that has been checked. */
  observe(lifted: Fields): void {
    const ids = lifted.stagedActionIds as number[]
    const nextId = Number(lifted.nextActionId)
    const listed = new Set(ids)
    if (nextId < this.nextId) this.gone.clear()
    for (const id of this.listed) if (id < nextId && !listed.has(id)) this.gone.add(id)
    this.listed = listed
    this.nextId = nextId
    this.shownIndex = Number(lifted.currentStateIndex)

    // With an action sanitizer, `actionsById` lacks the hidden ones too, and only the count tells.
    const known = [...Object.keys(lifted.actionsById as Fields).map(Number), 0, nextId - 1]
    const isHidden = (id: number): boolean => !listed.has(id) && !this.gone.has(id)
    this.exist ||= this.shownIndex >= ids.length || known.some(isHidden)
  }

  /** The client's newest action, hidden or not. */
  get newestId(): number {
    let id = this.nextId - 1
    while (id > 0 && this.gone.has(id) && !this.listed.has(id)) id--
    return id
  }
}
