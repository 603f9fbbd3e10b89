import { type DevToolsHistory, UNSENT_BASE } from '../../../core/files/redux-devtools/parse.ts'
import { History } from '../../../core/history/history.ts'
import type { Step } from '../../../core/recording/format.ts'
import { entryBody, rewriteBody, type Status, statusBody } from '../../../core/recording/records.ts'
import { RecordWriter } from '../../../core/recording/writer.ts'
import { isEqual } from '../../../core/values/equal.ts'
import type { HiddenActions } from './hidden-actions.ts'

/** Turns the whole states that a remote client sends into records. It keeps what the client drops. */
export class Mirror {
  readonly history = new History(undefined)
  status: Status = { cursor: null, paused: false, locked: false, persisted: false }
  /** The position of the client's own starting state. */
  private start = -1
  /** Whether that state is ours at that position. It is not if a hidden action led to it. */
  private sharesStart = false
  private readonly writer = new RecordWriter({ isEqual })

  /** The client's id for the state after an entry, as of its last history; undefined if dropped. */
  clientId(id: number): number | undefined {
    const position = this.history.positionOf(id)
    if (position > this.start) return id
    return position === this.start && this.sharesStart ? 0 : undefined
  }

  append(step: Step): string[] {
    return [entryBody(this.write(step))]
  }

  /** Takes the client's whole history. */
  replace(lifted: DevToolsHistory, client: HiddenActions, flags: Partial<Status>): string[] {
    const { history } = this
    const bodies: string[] = []
    const hasRestarted = this.start < 0 || history.entries.some(({ id }) => id >= client.nextId)
    this.start = hasRestarted ? -1 : this.startOf(lifted, client.exist)
    if (this.start < 0) {
      history.restart(lifted.base)
      this.start = 0
      bodies.push(this.writer.base(lifted.base, lifted.started))
    }

    this.sharesStart =
      lifted.base === UNSENT_BASE
        ? this.start === 0
        : isEqual(history.stateAt(this.start), lifted.base)

    const isKnown = ({ entry, state }: Step, index: number): boolean => {
      const known = history.entries[this.start + index]
      const isSame =
        known?.id === entry.id &&
        Boolean(known.skipped) === Boolean(entry.skipped) &&
        isEqual(known.action, entry.action) &&
        isEqual(known.error, entry.error)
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
  private startOf({ steps, base }: DevToolsHistory, hidesActions: boolean): number {
    const { history } = this
    const ids = new Set(steps.map(({ entry }) => entry.id))
    let position = history.entries.findIndex(({ id }) => ids.has(id))
    if (position < 0) position = history.entries.length
    // Skipped entries in front of the first that is left were swept, not dropped for room.
    while (position > this.start && history.entries[position - 1]!.skipped) position--
    // After a hidden action the client's starting state is none of ours, so the ids must do.
    if (hidesActions && history.entries.length > 0) return position
    return isEqual(history.stateAt(position), base) ? position : -1
  }

  private write({ entry, state }: Step): string {
    const { text, patch } = this.writer.entry(entry, this.history.latest, state)
    this.history.append({ ...entry, patch })
    return text
  }
}
