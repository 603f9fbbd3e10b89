import type { Entry } from '../../../../core/history/entry.ts'
import type { History } from '../../../../core/history/history.ts'
import { type Request, Requests } from '../../../../core/query/requests.ts'

/** A stretch in which no request is under way is drawn as this long at most. */
const IDLE_MS = 20

/** Lays requests out in time, with the idle stretches between them cut short. */
export class Waterfall {
  readonly requests: Requests
  readonly spans = new Map<Request, { start: number; end?: number }>()
  /** The time so far, without what was cut. */
  length = 0
  private lastTime = 0
  private underWay = 0

  constructor(history: History) {
    this.requests = new Requests(history)
  }

  add(entry: Entry): void {
    const request = this.requests.add(entry)
    if (!request) return
    // Without times, the bars show the order alone.
    const passed = entry.untimed ? 1 : Math.max(0, entry.time - this.lastTime)
    this.length += this.underWay > 0 ? passed : Math.min(passed, IDLE_MS)
    this.lastTime = entry.time
    if (!this.spans.has(request)) {
      this.spans.set(request, { start: this.length })
      this.underWay++
    }
    if (!request.last) return
    this.spans.get(request)!.end = this.length
    this.underWay--
  }
}
