import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, vi } from 'vitest'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

/** The bytes of all objects that are alive. */
export function liveBytes(): number {
  gc()
  return process.memoryUsage().heapUsed
}

/** Waits until the garbage collector has taken all of these objects, but for `most`. */
export async function collected(references: WeakRef<object>[], most = 0) {
  // A failed `expect` of the objects themselves would keep them alive.
  const alive = () => references.filter((reference) => reference.deref()).length
  await vi.waitFor(() => (gc(), expect(alive()).toBeLessThanOrEqual(most)), { timeout: 10_000 })
}
