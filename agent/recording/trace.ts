import type { Action } from '../../core/history/entry.ts'
import { TokenBucket, guarded, isPage } from '../host.ts'
import type { RetraceOptions } from '../options.ts'

const OWN_FRAME = 'retraceDispatch'
const CAPTURED_FRAMES = 60
/** Of the libraries' frames, only those next to the dispatch tell anything. */
const LIBRARY_FRAMES = 3

/** Makes the function that tells where an action is being dispatched. */
export function tracer({ trace = isPage(), traceLimit = 10 }: RetraceOptions) {
  // A stack costs more than all the rest of an entry, so a flood of actions goes without.
  const bucket = new TokenBucket(200, 0.1)
  return (action: Action, time: number): string | undefined => {
    if (typeof trace === 'function') {
      const stack = guarded(() => trace(action), 'trace')
      return typeof stack === 'string' ? stack : undefined
    }
    if (!trace || !bucket.has(1, time)) return undefined
    bucket.spend(1)
    return guarded(() => callers().slice(0, traceLimit).join('\n'))
  }
}

function callers(): string[] {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = CAPTURED_FRAMES
  const frames = String(new Error().stack).split('\n')
  Error.stackTraceLimit = stackTraceLimit
  return frames
    .slice(entryPoint(frames) + 1)
    .filter((frame) => !frame.includes(OWN_FRAME))
    .filter((frame, index) => index < LIBRARY_FRAMES || !/node_modules|node:/.test(frame))
    .map((frame) => frame.trim())
}

/**
 * The frame through which the action came in. From the reducer outward a stack has the store's
 * `dispatch` and its enhancers', then middleware, then our own or the one that thunks are given.
 */
function entryPoint(frames: string[]): number {
  let innermost = -1
  for (const [index, frame] of frames.entries()) {
    if (frame.includes(OWN_FRAME)) return index
    if (!/(^|[ .])dispatch(\]? \(|@)/.test(frame)) continue
    if (innermost >= 0 && index > innermost + 1) return index
    innermost = index
  }
  return innermost
}
