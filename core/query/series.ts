import type { Entry } from '../history/entry.ts'
import type { History } from '../history/history.ts'
import type { Recording } from '../recording/recording.ts'
import { countLeading } from '../values/binary-search.ts'
import { hasOwn } from '../values/fields.ts'
import { MISSING, type Path } from '../values/path.ts'
import type { Collector } from './collector.ts'
import { Tracker } from './tracker.ts'

export interface Point {
  position: number
  value: unknown
}

/** The values that the app's registered selectors took, each from its position on. */
export class SelectorSeries implements Collector {
  readonly points = new Map<string, Point[]>()

  constructor({ baseSelectors }: Recording) {
    this.add({ selectors: baseSelectors }, 0)
  }

  add({ selectors }: Pick<Entry, 'selectors'>, position: number): void {
    for (const name in selectors) {
      if (!hasOwn(selectors, name)) continue
      if (!this.points.has(name)) this.points.set(name, [])
      this.points.get(name)!.push({ position, value: selectors[name] })
    }
  }
}

/** The numbers that stood at a path, each from its position on; undefined for anything else. */
export class PathSeries implements Collector {
  readonly points: Point[] = []
  private readonly tracker: Tracker

  constructor({ base }: History, path: Path) {
    this.tracker = new Tracker(base, path)
    this.note(0)
  }

  add({ patch }: Entry, position: number): void {
    if (this.tracker.follow(patch)) this.note(position)
  }

  private note(position: number): void {
    const { value: found } = this.tracker
    const value = typeof found === 'number' ? found : undefined
    if (position === 0 || !Object.is(value, this.points.at(-1)!.value))
      this.points.push({ position, value })
  }
}

/** The index of the last item at or before a position, or -1. */
export function indexAt(items: readonly { position: number }[], position: number): number {
  return countLeading(items, (item) => item.position <= position) - 1
}

export function valueAtPosition(points: Point[], position: number): unknown {
  const point = points[indexAt(points, position)]
  return point ? point.value : MISSING
}
