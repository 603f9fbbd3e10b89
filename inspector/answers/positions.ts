import type { Recording } from '../../core/recording/recording.ts'

export function assertStates({ header, sequence }: Recording): void {
  if (header.stateless)
    throw new Error('This file has actions but no states. Pass --reducer MODULE to compute them.')
  if (sequence === 0)
    throw new Error("This run has no state, as the app's first one has not arrived.")
}

/** Without an id, the position of the latest state. */
export function positionOfId({ history }: Recording, id: number | undefined): number {
  const position = id === undefined ? history.entries.length : history.positionOf(id)
  if (position >= 0) return position
  throw new Error(
    `There is no entry ${id}. The last is ${history.lastId}; "retrace log" lists them.`,
  )
}

/** The position of an entry that has an action, which the starting state does not. */
export function entryPosition(recording: Recording, id: number): number {
  const position = positionOfId(recording, id)
  if (position === 0) throw new Error(`${id} is the starting state, which no action led to.`)
  return position
}
