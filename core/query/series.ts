import type { Entry } from '../history/entry.ts'
import type { Recording } from '../recording/recording.ts'
import { hasOwn } from '../values/fields.ts'
import { MISSING } from '../values/path.ts'
import type { Collector } from './collector.ts'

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

/** The index of the last item at or before a position, or -1. */
export function indexAt(items: readonly { position: number }[], position: number): number {
  let [low, high] = [0, items.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (items[middle]!.position <= position) low = middle + 1
    else high = middle
  }
  return low - 1
}

export function valueAtPosition(points: Point[], position: number): unknown {
  const point = points[indexAt(points, position)]
  return point ? point.value : MISSING
}
