/** Work that yields its progress. With `restMs`, it has nothing to do for that long. */
export type Task<Result = unknown> = Generator<
  [done: number, total: number, restMs?: number],
  Result
>
