import type { Entry } from '../../../core/history/entry.ts'
import { type Request, Requests } from '../../../core/query/requests.ts'

/** The longest that the waterfall waits while no request is under way. */
const IDLE_MS = 20

/** Lays requests out in time, with the idle stretches between them cut short. */
export class Waterfall {
  readonly requests = new Requests()
  readonly spans = new Map<Request, { start: number; end?: number }>()
  /** The time so far, without what was cut. */
  length = 0
  private lastTime = 0
  private underWay = 0

  add(entry: Entry): void {
    const request = this.requests.add(entry)
    if (!request) return
    const passed = Math.max(0, entry.time - this.lastTime)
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
