import type { Stepped } from '../../core/protocol.ts'
import { now } from '../host.ts'
import { isolate } from './isolate.ts'
import type { EntryToRerun } from './entry-to-rerun.ts'

/** Nobody resumes a debugger sooner. */
const PAUSE_MS = 100

/** Runs the reducer again on a copy, for a debugger to follow. The result is thrown away. */
export function stepInto({ reducer, before, action: original }: EntryToRerun): Stepped {
  const [state, action] = isolate([before, original] as const)
  const started = now()
  try {
    // Step into the call below to follow the reducer. Nothing that it does reaches your store.
    // eslint-disable-next-line no-debugger
    debugger
    reducer(state, action)
  } catch {
    // The entry shows what its reducer threw.
  }
  return { paused: now() - started > PAUSE_MS }
}
