import type { Action } from '../../core/history/entry.ts'
import { guarded, isPage } from '../host.ts'
import { TokenBucket } from '../token-bucket.ts'
import type { RetraceOptions } from '../options.ts'
import { captureStack, type Frame, framesOf, stackText } from './call-stack.ts'

const OWN_FRAME = 'retraceDispatch'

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
    return guarded(() => callers(traceLimit))
  }
}

function callers(limit: number): string {
  const frames = framesOf(captureStack())
  return stackText(frames.slice(entryPoint(frames) + 1), limit, OWN_FRAME)
}

/**
 * The frame through which the action came in. From the reducer outward a stack has the store's
 * `dispatch` and its enhancers', then middleware, then our own or the one that thunks are given.
 * If this stops short, among the middleware, the server passes over their calls of `next`.
 */
function entryPoint(frames: Frame[]): number {
  let innermost = -1
  for (const [index, { text }] of frames.entries()) {
    if (text.includes(OWN_FRAME)) return index
    if (!/(^|[ .])dispatch(\]? \(|@)/.test(text)) continue
    if (innermost >= 0 && index > innermost + 1) return index
    innermost = index
  }
  return innermost
}
