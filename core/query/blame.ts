import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import { isObject } from '../values/fields.ts'
import type { Path } from '../values/path.ts'
import type { Collector } from './collector.ts'
import { lookUp, pathBefore, Tracker } from './tracker.ts'

export interface Hit {
  entry: Entry
  position: number
  /** Where the value was after that entry. */
  path: Path
  /** Absent for a container, which `Blame.valueOf` builds when it is asked for. */
  leaf?: [unknown]
}

/** The entries that changed one value. It follows a row that moves within its array. */
export class Blame implements Collector {
  /** Oldest first. */
  readonly hits: Hit[] = []
  private readonly history: History
  private readonly tracker: Tracker
  /** The position of the entry that added the value's row, or 0. */
  private readonly birth: number

  /** `path` names the value as it stands at the position `anchor`. */
  constructor(history: History, path: Path, anchor = history.entries.length) {
    let position = anchor
    for (let before; position > 0; position--, path = before) {
      before = pathBefore(history.entries[position - 1]!.patch, path)
      if (!before) break
    }
    this.history = history
    this.birth = position
    this.tracker = new Tracker(history.stateAt(position), path)
  }

  add(entry: Entry, position: number): void {
    if (position < this.birth || (position > this.birth && !this.tracker.follow(entry.patch)))
      return
    const { path, value } = this.tracker
    this.hits.push({ entry, position, path, leaf: isObject(value) ? undefined : [value] })
  }

  /** The value after a hit, or `MISSING`. */
  valueOf({ leaf, position, path }: Hit): unknown {
    return leaf ? leaf[0] : lookUp(this.history.stateAt(position), path)
  }
}
