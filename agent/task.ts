/** Work that yields its progress. With `restMs`, it has nothing to do for that long. */
export type Task<Result = unknown> = Generator<
  [done: number, total: number, restMs?: number],
  Result
>

/** Runs a task without the pauses that it offers. */
export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}
