import { firstDifference } from '../values/contents.ts'

/** What is left of two lists without the start and the end that they have in common. */
export interface Middle {
  start: number
  oldEnd: number
  newEnd: number
}

export function middleOf(before: readonly unknown[], after: readonly unknown[]): Middle {
  const shorter = Math.min(before.length, after.length)
  const start = firstDifference(before, after)
  const end = commonEnd(before, after, shorter - start)
  return { start, oldEnd: before.length - end, newEnd: after.length - end }
}

function commonEnd(before: readonly unknown[], after: readonly unknown[], most: number): number {
  const lastOld = before.length - 1
  const lastNew = after.length - 1
  let count = 0
  while (count < most && Object.is(before[lastOld - count], after[lastNew - count])) count++
  return count
}
