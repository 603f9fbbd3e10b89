import type { Task } from './connection/channel.ts'

/** Runs a task without the pauses that it offers. */
export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}
