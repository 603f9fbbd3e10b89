import type { Middleware } from 'redux'
import type { Action, Entry } from '../core/history/entry.ts'
import { isFields } from '../core/values/expect.ts'
import { assertOffered, perform, type ControlledStore } from './control/commands.ts'
import { Dispatches } from './control/dispatches.ts'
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
    return (next) => (store ? recordingDispatch(store, api, next) : next)
  }
  return Object.assign(middleware, { flush: async () => latest?.flush() })
}

function start(api: Api, options: RetraceOptions): ControlledStore {
  const recorder = new Recorder(options, ['dispatch', 'pause', 'commit', 'break'], (command) => {
    assertOffered(recorder, command)
    return perform(store, command)
  })
  recorder.restart(api.getState())
  const store: ControlledStore = {
    options,
    dispatches: new Dispatches(options),
    timeline: new Timeline(recorder, { rerun: (state) => state, refresh: () => {} }),
    dispatch: (action) => api.dispatch(action as never),
  }
  recorder.channel?.open()
  return store
}

function recordingDispatch(
  { timeline, dispatches }: ControlledStore,
  api: Api,
  next: (a: unknown) => unknown,
) {
  const { recorder } = timeline
  /** Set while an action has gone on to the reducer and has no entry yet. */
  let recordPending: ((error?: unknown) => void) | undefined

  return function retraceDispatch(action: unknown): unknown {
    // A subscriber dispatches before `next` returns; the action before it has its result by then.
    recordPending?.()
    const leave = dispatches.enter(action)
    if (isFields(action) && 'type' in action) {
      recorder.beforeReducer(action as Action)
      const started = now()
      recordPending = function record(error) {
        const [before, after] = [recorder.newest, api.getState()]
        const entry: Entry = dispatches.entry(recorder.nextId, action as Action, started)
        if (after === before && error !== undefined) Object.assign(entry, { error, untraced: true })
        recordPending = undefined
        try {
          recorder.record(entry, after)
        } catch (overflow) {
          // The stack is full. A dispatch further out has room for another try.
          recordPending = record
          throw overflow
        }
        dispatches.breakIfChanged(entry, before, after)
      }
    }
    try {
      return next(action)
    } catch (error) {
      recordPending?.(error)
      throw error
    } finally {
      recordPending?.()
      leave()
    }
  }
}
