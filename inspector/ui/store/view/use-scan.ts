import { useEffect, useMemo, useReducer, useState } from 'react'
import type { Entry } from '../../../../core/history/entry.ts'
import type { Collector } from '../../../../core/query/collector.ts'
import type { Recording } from '../../../../core/recording/recording.ts'
import { useAppSelector } from '../hooks.ts'
import { useRecording } from './hooks.ts'
import { selectCount } from './selectors.ts'

const BURST_MS = 20
const ENTRIES_PER_CHECK = 128

class Scan<T extends Collector> {
  done = 0
  hasCaughtUp = false
  readonly collector: T
  readonly entries: Entry[]

  constructor(collector: T, entries: Entry[]) {
    this.collector = collector
    this.entries = entries
  }

  advance(): void {
    const deadline = performance.now() + BURST_MS
    while (this.done < this.entries.length) {
      this.collector.add(this.entries[this.done]!, ++this.done)
      if (this.done % ENTRIES_PER_CHECK === 0 && performance.now() > deadline) return
    }
    this.hasCaughtUp = true
  }
}

interface Scanned<T> {
  /** It changes in place. */
  result: T
  /** From 0 to 1 during a first pass that takes more than one burst. */
  progress: number | undefined
}

/**
 * Feeds each entry of the run that is shown to a collector, once, in bursts that leave the window
 * responsive. A new `create` or a rewritten history starts a new collector; the old one is
 * returned until that has caught up.
 */
export function useScan<T extends Collector>(create: (recording: Recording) => T): Scanned<T> {
  const recording = useRecording()
  const entries = useAppSelector(() => recording.history.entries)
  useAppSelector(selectCount)
  const scan = useMemo(() => new Scan(create(recording), entries), [create, recording, entries])
  const [shown, setShown] = useState(scan)
  const [, renderAgain] = useReducer((count: number) => count + 1, 0)

  scan.advance()
  const current = scan.hasCaughtUp || !shown.hasCaughtUp ? scan : shown
  if (current !== shown) setShown(current)
  const isBehind = scan.done < entries.length
  useEffect(() => {
    if (!isBehind) return
    const timer = setTimeout(renderAgain)
    return () => clearTimeout(timer)
  })

  return {
    result: current.collector,
    progress: scan.hasCaughtUp ? undefined : scan.done / entries.length,
  }
}
