import type { KeptEntry } from './scribe.ts'

/** More would cost time: the garbage collector copies each young object that is kept. */
const GENERATION_WIDTH = 8000
const STATE_WIDTH = 4

/** The app's very own states after the latest entries, as many as are cheap to keep. */
export class RecentStates {
  private newer = new Map<KeptEntry, unknown>()
  private older = this.newer
  private width = 0

  add(entry: KeptEntry, state: unknown): void {
    this.newer.set(entry, state)
    if ((this.width += entry.width + STATE_WIDTH) < GENERATION_WIDTH) return
    this.older = this.newer
    this.newer = new Map()
    this.width = 0
  }

  after(entry: KeptEntry): unknown {
    return this.newer.get(entry) ?? this.older.get(entry)
  }
}
