import type { Middleware } from 'redux'
import type { Action, Entry } from '../core/history/entry.ts'
import { isFields } from '../core/values/expect.ts'
import { assertOffered, perform, type Steerable } from './commands.ts'
import { Dispatches } from './dispatches.ts'
import { withDevServerOptions } from './dev-server.ts'
import { guarded, now } from './host.ts'
import { isEnabled, type RetraceOptions } from './options.ts'
import { Recorder } from './recording/recorder.ts'
import { Timeline } from './travel/timeline.ts'

export interface RetraceMiddleware extends Middleware {
  /** Waits until the server has stored all that the store has recorded. */
  flush(): Promise<void>
}

interface Api {
  dispatch(action: never): unknown
  getState(): unknown
}

/**
 * For hosts that take middleware but no enhancer. It records and dispatches, but cannot move the
 * app. Put it last, so that it sees just the actions that reach the reducer.
 */
export function retraceMiddleware(options: RetraceOptions = {}): RetraceMiddleware {
  let latest: Recorder | undefined
  const middleware: Middleware = (api) => {
    const all = withDevServerOptions(options)
    const store = isEnabled(all) ? guarded(() => start(api, all)) : undefined
    latest = store?.timeline.recorder
    return (next) => (store ? recording(store, api, next) : next)
  }
  return Object.assign(middleware, { flush: async () => latest?.channel?.flush() })
}

function start(api: Api, options: RetraceOptions): Steerable {
  const recorder = new Recorder(options, ['dispatch', 'pause', 'commit', 'break'], (command) => {
    assertOffered(recorder, command)
    return perform(store, command)
  })
  const host = { reducer: (state: unknown) => state, refresh: () => {} }
  const store: Steerable = {
    options,
    dispatches: new Dispatches(options),
    timeline: new Timeline(recorder, host, api.getState(), options.pauseActionType),
    dispatch: (action) => api.dispatch(action as never),
    initialState: api.getState,
  }
  recorder.channel?.open()
  return store
}

function recording({ timeline, dispatches }: Steerable, api: Api, next: (a: unknown) => unknown) {
  /** Records the action that has gone on to the reducer, unless that is done. */
  let settle: ((error?: unknown) => void) | undefined

  return function retraceDispatch(action: unknown): unknown {
    // A subscriber dispatches before `next` returns; the action before it has its result by then.
    settle?.()
    const leave = dispatches.enter(action)
    if (isFields(action) && 'type' in action) {
      const started = now()
      settle = (error) => {
        settle = undefined
        const [before, after] = [timeline.newest, api.getState()]
        const entry: Entry = dispatches.entry(timeline.recorder.nextId, action as Action, started)
        if (after === before) entry.error = error
        timeline.advance(entry, after)
        dispatches.breakIfChanged(entry, before, after)
      }
    }
    try {
      return next(action)
    } catch (error) {
      settle?.(error)
      throw error
    } finally {
      settle?.()
      leave()
    }
  }
}
