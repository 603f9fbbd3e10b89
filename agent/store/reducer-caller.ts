const OWN_FRAME = 'retraceReducer'
const CAPTURED_FRAMES = 30
/** Bundlers add digits to names that clash. */
const DISPATCH_FRAME = /(^|[ .])dispatch[$\d]*(\]? \(|@)/

/**
 * Call from the reducer while the store is being made. Tells who runs it: `redux` itself, Redux
 * through a `wrapper` that an enhancer within ours has put around it, or an enhancer that makes a
 * `trial` before there is a store, as `combineReducers` does.
 *
 * Nothing but the stack shows a wrapper that has not acted yet, and `replaceReducer` might drop it
 * for good. Where the stack has no names, a wrapper is found once it changes a state.
 */
export function reducerCaller(): 'redux' | 'wrapper' | 'trial' {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = CAPTURED_FRAMES
  const frames = String(new Error().stack).split('\n')
  Error.stackTraceLimit = stackTraceLimit
  const own = frames.findIndex((frame) => frame.includes(OWN_FRAME))
  const redux = frames.findIndex(
    (frame, at) => DISPATCH_FRAME.test(frame) && !!frames[at + 1]?.includes('createStore'),
  )
  if (own < 0 || redux === own + 1) return 'redux'
  return redux < 0 ? 'trial' : 'wrapper'
}
