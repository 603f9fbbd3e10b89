import type { StoreEnhancer } from 'redux'
import type * as Agent from './index.ts'

// What `redux-retrace/dev` is in a production bundle. Every byte here ships to the app's users, and
// there is no spread and no `async` because Metro would add Babel's helpers for them.

type Api = typeof Agent
type Create = (...args: unknown[]) => { getState(): unknown }

const nothing = (): void => {}
const flush = (): Promise<void> => Promise.resolve()

/**
 * Any method that `answers` lacks does nothing. It has no `then`, or an `await` of it would hang.
 */
function idle(answers: Record<PropertyKey, unknown>): unknown {
  return new Proxy(answers, {
    get: (_, key) => (key === 'then' ? undefined : answers[key] || nothing),
  })
}

export const retrace = (() =>
  (create: Create) =>
  (...args: unknown[]) => {
    const store = create(...args)
    const controller = idle({
      history: () => ({ entries: [], cursor: null }),
      stateAt: store.getState,
      replay: () => ({ changed: [] }),
      export: () => '',
      flush,
    })
    return Object.assign({ retrace: controller }, store)
  }) as unknown as Api['retrace']

function compose(...enhancers: StoreEnhancer[]): StoreEnhancer {
  return (create) => retrace()(enhancers.reduceRight((next, enhancer) => enhancer(next), create))
}

export const composeWithDevTools = ((...args: StoreEnhancer[]) =>
  args.length === 1 && typeof args[0] !== 'function'
    ? compose
    : compose(...args)) as Api['composeWithDevTools']

/** @alias */
export const devToolsEnhancer: Api['devToolsEnhancer'] = retrace

export const retraceMiddleware: Api['retraceMiddleware'] = () =>
  Object.assign(() => (next: (action: unknown) => unknown) => next, { flush })

export const connect: Api['connect'] = () =>
  idle({ subscribe: () => nothing, flush }) as Agent.Connection

export const installGlobals: Api['installGlobals'] = nothing
