import type { DevToolsHistory } from '../../../core/files/redux-devtools/parse.ts'
import { History } from '../../../core/history/history.ts'
import type { Step } from '../../../core/recording/format.ts'
import { entryBody, rewriteBody, type Status, statusBody } from '../../../core/recording/records.ts'
import { RecordWriter } from '../../../core/recording/writer.ts'
import { isEqual } from '../../../core/values/equal.ts'

/** Turns the whole states that a remote client sends into records. It keeps what the client drops. */
export class Mirror {
  readonly history = new History(undefined)
  status: Status = { cursor: null, paused: false, locked: false, persisted: false }
  /** The position of the client's own starting state. */
  private start = -1
  private readonly writer = new RecordWriter({ isEqual })

  /** The client's id for the state after one of our entries; undefined if it has dropped that. */
  clientId(id: number): number | undefined {
    const position = this.history.positionOf(id)
    if (position < this.start) return undefined
    return position === this.start ? 0 : id
  }

  /** `dropsOldest`: the client made room for it. */
  append(step: Step, dropsOldest: boolean): string[] {
    if (dropsOldest) this.start++
    return [entryBody(this.write(step))]
  }

  /** Takes the client's whole history. */
  replace(lifted: DevToolsHistory, nextId: number, flags: Partial<Status>): string[] {
    const { history } = this
    const bodies: string[] = []
    const hasRestarted = this.start < 0 || history.entries.some(({ id }) => id >= nextId)
    this.start = hasRestarted ? -1 : this.startOf(lifted)
    if (this.start < 0) {
      history.restart(lifted.base)
      this.start = 0
      bodies.push(this.writer.base(lifted.base, lifted.started))
    }

    const isKnown = ({ entry, state }: Step, index: number): boolean => {
      const known = history.entries[this.start + index]
      const isSame = known?.id === entry.id && !known.skipped === !entry.skipped
      return isSame && isEqual(history.stateAt(this.start + index + 1), state)
    }
    const firstNew = lifted.steps.findIndex((step, index) => !isKnown(step, index))
    const kept = firstNew < 0 ? lifted.steps.length : firstNew
    if (firstNew >= 0 || this.start + kept < history.entries.length) {
      history.truncate(this.start + kept)
      const after = history.idAt(this.start + kept)
      bodies.push(
        rewriteBody(
          after,
          lifted.steps.slice(kept).map((step) => this.write(step)),
        ),
      )
    }
    const cursor = lifted.cursor === 0 ? history.idAt(this.start) : lifted.cursor
    this.status = { ...this.status, ...flags, cursor }
    return [...bodies, statusBody(this.status)]
  }

  /** Where the client's history joins ours, or -1. */
  private startOf({ steps, base }: DevToolsHistory): number {
    const { history } = this
    const ids = new Set(steps.map(({ entry }) => entry.id))
    let position = history.entries.findIndex(({ id }) => ids.has(id))
    if (position < 0) position = history.entries.length
    // Skipped entries in front of the first that is left were swept, not dropped for room.
    while (position > this.start && history.entries[position - 1]!.skipped) position--
    return isEqual(history.stateAt(position), base) ? position : -1
  }

  private write({ entry, state }: Step): string {
    const { text, patch } = this.writer.entry(entry, this.history.latest, state)
    this.history.append({ ...entry, patch })
    return text
  }
}
