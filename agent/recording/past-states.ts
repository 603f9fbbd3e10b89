import type { AppHistory, Past } from '../history/app-history.ts'
import type { Audit } from '../history/audit.ts'
import { PastView, type ViewOptions } from '../history/past-view.ts'

interface Run {
  readonly history: AppHistory
  readonly audit: Audit
  readonly newest: unknown
  readonly hasUnrecorded: boolean
}

/** Gives the app's earlier values as they were, whatever it has mutated since. */
export class PastStates {
  private readonly run: Run

  constructor(run: Run) {
    this.run = run
  }

  viewAt(version: number, options: ViewOptions = { purpose: 'app' }): PastView {
    const { history, audit, hasUnrecorded } = this.run
    // During a pause nothing is audited.
    const isAudited = options.purpose === 'app' && !hasUnrecorded
    const isIntact = isAudited ? audit.isIntact : undefined
    return new PastView(history.versions, version, { isIntact, ...options })
  }

  /** The app's own value, unless that has been mutated since. */
  restore(past: Past, view = this.viewAt(past.version)): Past {
    const { audit, newest } = this.run
    const value = view.of(past.value, newest)
    if (value === past.value && !view.flaw) return past
    if (value !== past.value || view.flaw === 'incomplete') audit.hasFoundMutation = true
    const rebuilt = view.flaw ?? past.rebuilt ?? 'mutation'
    return { value, version: past.version, rebuilt }
  }

  stateAt(position: number): Past {
    return this.restore(this.run.history.pastAt(position))
  }
}
