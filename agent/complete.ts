import type { Task } from './connection/channel.ts'

/** Does all of a task at once. */
export function complete<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}
