import { cloneGraph } from '../../support/graph.ts'

interface Entry {
  id: number
  /** The actions of the entry: one, or all those of a pause. */
  actions?: object[]
  edit?: number
  from?: number
  skipped?: boolean
  state?: any
}

/** The model: it keeps a deep copy of every state, and reruns the reducer. */
export class NaiveStore {
  entries: Entry[] = []
  base: any
  baseId = 0
  committed: any
  newest: any
  /** The entry that is shown, with its state, unless the latest state is. */
  past: { id: number; state: any } | undefined
  isPaused = false
  isLocked = false
  private paused: object[] = []
  private nextId = 1

  constructor(public reducer: (state: any, action: any) => any) {
    this.reset()
  }

  get shown() {
    return this.past ? this.past.state : this.newest
  }

  stateAt(id: number) {
    return id === this.baseId ? this.base : this.entries.find((entry) => entry.id === id)!.state
  }

  dispatch(action: object) {
    if (this.isLocked) return
    this.newest = this.reduce(this.newest, [action])
    if (this.isPaused) this.paused.push(action)
    else this.add({ actions: [action] })
  }

  jump(id: number | null) {
    const isLast = id === (this.entries.at(-1)?.id ?? this.baseId) && this.paused.length === 0
    this.past = id === null || isLast ? undefined : { id, state: this.stateAt(id) }
  }

  continueFromHere() {
    if (!this.past) return
    this.settlePause()
    this.newest = this.past.state
    this.add({ from: this.past.id })
    this.past = undefined
  }

  edit(total: number) {
    this.settlePause()
    this.newest = { ...this.newest, total }
    this.add({ edit: total })
  }

  /** Makes these the entries, and reruns them from the first that is another. */
  rearrange(entries: Entry[], start = this.entries.findIndex((it, at) => it !== entries[at])) {
    if (start < 0) return
    const old = this.entries
    const oldStateAt = (id) =>
      id === this.baseId ? this.base : old.find((it) => it.id === id)?.state
    this.entries = entries.slice(0, start)
    let state = this.entries.at(-1)?.state ?? this.base
    for (const entry of entries.slice(start)) {
      if (entry.skipped) {
        // It leaves the state as it is.
      } else if (entry.actions) state = this.reduce(state, entry.actions)
      else if (entry.edit !== undefined) state = { ...state, total: entry.edit }
      else {
        const rerun = this.entries.find(({ id }) => id === entry.from)
        state = rerun?.state ?? oldStateAt(entry.from) ?? entry.state
      }
      this.entries.push({ ...entry, state })
    }
    this.newest = state
    if (!this.past) return
    if (oldStateAt(this.past.id)) this.jump(this.past.id)
  }

  /** Whether each "continue from here" among these would still get the state of its target. */
  allows(entries: Entry[]) {
    return entries.every(({ id, from, skipped }, at) => {
      if (from === undefined || skipped || from === this.baseId) return true
      const targetAt = entries.findIndex((it) => it.id === from)
      return targetAt < 0 ? !this.entries.find((it) => it.id === id)!.skipped : targetAt < at
    })
  }

  sweep() {
    const kept = this.entries.filter(({ skipped }) => !skipped)
    const retargeted = (entry: Entry) => {
      const at = this.entries.findIndex(({ id, skipped }) => id === entry.from && skipped)
      const before = this.entries.slice(0, at).findLast(({ skipped }) => !skipped)
      return at < 0 ? entry : { ...entry, from: before?.id ?? this.baseId }
    }
    if (kept.length === this.entries.length) return
    const shownAt = this.entries.findIndex(({ id }) => id === this.past?.id)
    const nearest = this.entries.slice(0, shownAt + 1).findLast(({ skipped }) => !skipped)
    this.entries = kept.map(retargeted)
    if (shownAt >= 0 || this.past?.id === this.baseId) this.jump(nearest?.id ?? this.baseId)
  }

  restart(state: any) {
    this.base = this.committed = this.newest = state
    this.entries = []
    this.paused = []
    this.baseId = 0
    this.past = undefined
  }

  reset() {
    this.restart(this.reducer(undefined, { type: '@@INIT' }))
  }

  settlePause() {
    if (this.paused.length > 0) this.add({ actions: this.paused.splice(0) })
  }

  /** The agent decides how much it has room for, and the model follows. */
  foldUntil(count: number, commits: boolean) {
    const folded = this.entries.splice(0, this.entries.length - count).at(-1)
    if (!folded) return
    this.base = folded.state
    this.baseId = folded.id
    if (commits) this.committed = this.base
  }

  private add(entry: Omit<Entry, 'id'>) {
    this.entries.push({ ...entry, id: this.nextId++, state: this.newest })
  }

  private reduce(start: any, actions: object[]) {
    let state = cloneGraph(start)
    for (const action of actions) {
      try {
        state = this.reducer(state, cloneGraph(action))
      } catch {
        // The state stays.
      }
    }
    return state
  }
}
