import { type Entry, isDivergence } from '../../../../core/history/entry.ts'
import type { History } from '../../../../core/history/history.ts'
import type { Collector } from '../../../../core/query/collector.ts'
import { type Matcher, parseFilter } from '../../../../core/query/filter.ts'
import { type Request, Requests } from '../../../../core/query/requests.ts'
import { indexAt } from '../../../../core/query/series.ts'
import { messageOf } from '../../../../core/values/opaque.ts'

/** One entry, or a group: repeats of one type, or the actions of one request. */
export interface Row {
  position: number
  /** The position of a group's last entry, which is the one that it selects. */
  last: number
  group?: { count: number; request?: Request; isOpen: boolean }
  /** It belongs to a group that is unfolded. */
  isMember?: boolean
}

const MIN_REPEATS = 3

/** An entry that needs attention is never folded away. */
function standsOut(entry: Entry): boolean {
  const { skipped, error, warnings, role } = entry
  return !!(skipped || error !== undefined || warnings || isDivergence(entry) || role)
}

/** The rows of the history list, starting state first. */
export class Rows implements Collector {
  readonly rows: Row[] = [{ position: 0, last: 0 }]
  readonly error: string | undefined
  hidden = 0
  private readonly matches: Matcher
  private readonly requests: Requests
  private readonly requestRows = new Map<Request, number>()
  /** The rows of requests, by the position of the entry that settled them. */
  private readonly settled = new Map<number, number>()
  /** The positions of the groups that are unfolded; undefined if nothing folds. */
  private readonly opened: ReadonlySet<number> | undefined
  private run: { type: string; start: number; count: number } | undefined

  constructor(history: History, filter: string, opened: Rows['opened']) {
    this.opened = opened
    this.requests = new Requests(history)
    try {
      this.matches = parseFilter(filter, history)
    } catch (error) {
      this.error = messageOf(error)
      this.matches = parseFilter('', history)
    }
  }

  add(entry: Entry, position: number): void {
    const request = this.requests.add(entry)
    if (!this.matches(entry, position)) return void this.hidden++
    const row = { position, last: position }
    if (!this.opened || request || standsOut(entry)) this.run = undefined
    if (!this.opened || standsOut(entry)) this.rows.push(row)
    else if (request) this.addToRequest(row, request)
    else this.addToRun(row, String(entry.action.type))
  }

  /** The row that shows a position, or -1 if the filter hides it. */
  indexOf(position: number): number {
    const index = indexAt(this.rows, position)
    const { last, group, position: first } = this.rows[index]!
    if (first === position || (group && !group.request && position <= last)) return index
    return this.settled.get(position) ?? -1
  }

  nearest(position: number): number {
    const index = this.indexOf(position)
    return index < 0 ? indexAt(this.rows, position) : index
  }

  private addToRequest(row: Row, request: Request): void {
    const { rows } = this
    if (!this.requestRows.has(request)) {
      const group = { count: 0, request, isOpen: this.opened!.has(row.position) }
      this.requestRows.set(request, rows.push({ ...row, group }) - 1)
    }
    const index = this.requestRows.get(request)!
    const head = rows[index]!
    head.last = row.last
    head.group!.count++
    if (head.group!.isOpen) rows.push({ ...row, isMember: true })
    else this.settled.set(row.position, index)
  }

  private addToRun(row: Row, type: string): void {
    const { rows } = this
    if (this.run?.type !== type) this.run = { type, start: rows.length, count: 0 }
    const { start } = this.run
    const count = ++this.run.count
    if (count < MIN_REPEATS) return void rows.push(row)
    if (count === MIN_REPEATS) {
      const earlier = rows.splice(start)
      const isOpen = this.opened!.has(earlier[0]!.position)
      rows.push({ ...earlier[0]!, group: { count, isOpen } })
      if (isOpen) rows.push(...earlier.map((it) => ({ ...it, isMember: true })))
    }
    const head = rows[start]!
    head.last = row.last
    head.group!.count = count
    if (head.group!.isOpen) rows.push({ ...row, isMember: true })
  }
}
