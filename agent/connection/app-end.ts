// An app may still dispatch as it ends, from a listener that runs after the agent's. No timer fires
// from then on, so the agent's last work is repeated after such an action.

import { onAppEnd, whileAppEnds } from '#socket'
import { guarded } from '../host.ts'
import { outsideZone } from '../zone.ts'

const lastWork = new Set<() => void>()
let isWatching = false
let isEnding = false
let isRepeatDue = false

export function addLastWork(work: () => void): void {
  lastWork.add(work)
  if (isWatching) return
  isWatching = true
  const end = (): void => {
    isEnding = true
    doLastWork()
  }
  outsideZone(() => onAppEnd(end, () => (isEnding = false)))
}

export function removeLastWork(work: () => void): void {
  lastWork.delete(work)
}

/** Call after an action. */
export function repeatLastWork(): void {
  if (!isEnding || isRepeatDue) return
  isRepeatDue = true
  outsideZone(() => whileAppEnds(doLastWork))
}

function doLastWork(): void {
  isRepeatDue = false
  for (const work of lastWork) guarded(work)
}
