/** Work that yields its progress, as entries done and entries in all. */
export type Task<Result = unknown> = Generator<[number, number], Result>

/** Runs a task without the pauses that it offers. */
export function runToEnd<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next()
    if (step.done) return step.value
  }
}
