import { weigher } from '../../core/recording/bulk.ts'
import type { AppHistory, PausedAction } from '../history/app-history.ts'
import { BYTES_PER_CHARACTER, type NotedAction } from './write-entry.ts'

/** The share of the history's budget that the actions of one pause may take. */
const SHARE = 1 / 4

/** What a pause has left out so far. */
export class Pause {
  count = 0
  /** They are kept to be run again after a skip. Undefined once they weigh too much. */
  actions: PausedAction[] | undefined = []
  private weight = 0
  private readonly history: AppHistory

  constructor(history: AppHistory) {
    this.history = history
  }

  /** Takes undefined for an action that could not be noted. */
  add(noted: NotedAction | undefined): void {
    this.count++
    if (noted && this.actions) this.keep(noted)
    else {
      this.actions = undefined
      this.history.takeWeight()
    }
  }

  private keep({ action, version, unaudited, isComplete, pointsAt }: NotedAction): void {
    const { history } = this
    if (!isComplete) history.observer.observeState(action)
    // Other actions have their strings, buffers and frozen parts weighed by their text.
    const inState = new Set(pointsAt)
    const { bytes } = weigher((value) => inState.has(value))(action)
    const weight = history.takeWeight() + bytes * BYTES_PER_CHARACTER
    this.weight += weight
    if (this.weight > history.budget * SHARE) this.actions = undefined
    else this.actions!.push({ value: action, version, unaudited, weight })
  }
}
