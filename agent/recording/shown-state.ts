import type { AppHistory, Past } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import type { ViewOptions } from '../history/past-view.ts'
import { untracked } from '../untracked.ts'
import type { PastStates } from './past-states.ts'
import type { Transcript } from './transcript.ts'

interface Run {
  readonly history: AppHistory
  readonly transcript: Transcript
  readonly audit: Audit
  readonly past: PastStates
  readonly newest: unknown
  readonly hasUnrecorded: boolean
}

/**
 * The state that the app has: the newest, unless it is in the past. A past state shares objects with
 * the newest, so it has to be restored whenever the app mutates those.
 */
export class ShownState {
  value: unknown
  private version = 0
  private readonly run: Run

  constructor(run: Run) {
    this.run = run
  }

  /** Without a version, the state is meant as it is now. */
  set({ value, version, rebuilt }: Partial<Past>, cursor: number | null): void {
    const { history, audit, transcript } = this.run
    this.value = value
    this.version = version ?? history.versions.version
    audit.isInPast = cursor !== null
    history.versions.found = cursor === null ? undefined : new Set()
    transcript.setStatus({ cursor, rebuilt })
  }

  /** Call once an action has been recorded. */
  afterAction(): void {
    const { audit, transcript, hasUnrecorded } = this.run
    const { cursor, rebuilt } = transcript.status
    if (cursor === null) return rebuilt && transcript.setStatus({ rebuilt: undefined })
    // During a pause nothing is audited.
    if (hasUnrecorded) this.restore()
    else if (audit.hasFoundMutation) this.undoFound()
  }

  restore(mayHold?: ViewOptions['mayHold']): void {
    const { past, transcript } = this.run
    const { cursor, rebuilt } = transcript.status
    if (cursor === null) return
    const { value, version } = this
    const view = past.viewAt(version, { purpose: 'app', mayHold })
    const restored = untracked(() => past.restore({ value, version, rebuilt }, view))
    this.set(restored, cursor)
  }

  /** As `restore`, but it looks only at what has been found mutated since the last time. */
  private undoFound(): void {
    const { history, newest } = this.run
    const { found, holders } = history.versions
    if (!found?.size) return
    this.restore(untracked(() => holders.mayHold([this.value, newest], [...found])))
  }
}
