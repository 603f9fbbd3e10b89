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
  /** It belongs to a group that is expanded. */
  isMember?: boolean
}

const MIN_REPEATS = 3

/** An entry that needs attention is never collapsed into a group. */
function needsOwnRow(entry: Entry): boolean {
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
  /** For each entry of a collapsed request, by position, the index of that request's row. */
  private readonly rowsOfMembers = new Map<number, number>()
  /** The positions of the groups that are expanded; undefined if grouping is off. */
  private readonly opened: ReadonlySet<number> | undefined
  /** The latest entries, while they are of one type. `start` is the index of their first row. */
  private repeats: { type: string; start: number; count: number } | undefined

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
    if (!this.matches(entry, position)) {
      this.hidden++
      return
    }
    const row = { position, last: position }
    if (!this.opened || request || needsOwnRow(entry)) this.repeats = undefined
    if (!this.opened || needsOwnRow(entry)) this.rows.push(row)
    else if (request) this.addToRequest(row, request)
    else this.addToRepeats(row, String(entry.action.type))
  }

  /** The row that shows a position, or -1 if the filter hides it. */
  indexOf(position: number): number {
    const index = indexAt(this.rows, position)
    const { last, group, position: first } = this.rows[index]!
    if (first === position || (group && !group.request && position <= last)) return index
    return this.rowsOfMembers.get(position) ?? -1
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
    else this.rowsOfMembers.set(row.position, index)
  }

  private addToRepeats(row: Row, type: string): void {
    const { rows } = this
    if (this.repeats?.type !== type) this.repeats = { type, start: rows.length, count: 0 }
    const { start } = this.repeats
    const count = ++this.repeats.count
    if (count < MIN_REPEATS) {
      rows.push(row)
      return
    }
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
