import { compose, legacy_createStore as createStore } from 'redux'
import { onTestFinished, vi } from 'vitest'
import { composeWithDevTools, installGlobals, retrace } from '../../../agent/index.ts'

/** All that an app can notice, in the order in which it happens. */
export type Log = (what: string, value?: unknown) => void

export interface App {
  reducer: (state: any, action: any) => any
  enhancers: any[]
  /** Runs once the store is made. */
  start?(store: any): unknown
  /** Waits until what the last action set off is over. */
  settle?(store: any): unknown
}

export type Install = (enhancers: any[]) => any

const options = { url: false } as const

function throughGlobals(): any {
  vi.stubGlobal('window', {})
  installGlobals(options)
  const globals = window
  vi.unstubAllGlobals()
  return globals
}

export const withoutRetrace: Install = (enhancers) => compose(...enhancers)

/** The ways that place both halves. */
export const bothHalves: [string, Install][] = [
  ['composeWithDevTools', (enhancers) => composeWithDevTools(options)(...enhancers)],
  [
    'the compose global',
    (all) => throughGlobals().__REDUX_DEVTOOLS_EXTENSION_COMPOSE__({})(...all),
  ],
  ['retrace() first and last', (all) => compose(retrace(options), ...all, retrace())],
  [
    'composeWithDevTools around retrace()',
    (all) => composeWithDevTools(options)(retrace(), ...all),
  ],
]

/** A lone enhancer at each position among that many others. */
export function alone(count: number): [string, Install][] {
  const at = (position: number): [string, Install] => [
    `retrace() at position ${position}`,
    (all) => compose(...all.toSpliced(position, 0, retrace(options))),
  ]
  return [
    ...Array.from({ length: count + 1 }, (_, position) => at(position)),
    [
      'the enhancer global',
      (all) => compose(...all, throughGlobals().__REDUX_DEVTOOLS_EXTENSION__()),
    ],
  ]
}

/** Makes an app's store, and gives the means to drive it and the log of what it noticed. */
export async function launch(
  makeApp: (log: Log) => App,
  install: Install,
  create: any = createStore,
) {
  const noticed: string[] = []
  const log: Log = (what, value) => void noticed.push(`${what} ${JSON.stringify(value)}`)
  const app = makeApp(log)
  const store = create(app.reducer, install(app.enhancers))
  onTestFinished(() => store.retrace?.close())
  const stopFirst = store.subscribe(() => log('first listener', store.getState()))
  store.subscribe(() => log('second listener', store.getState()))
  await app.start?.(store)

  const run = async (script: unknown[]) => {
    for (const step of script) {
      try {
        if (step === 'unsubscribe') stopFirst()
        else if (step === 'replaceReducer') store.replaceReducer(app.reducer)
        else {
          const returned = store.dispatch(step)
          log('returned', returned === step ? 'the action' : await returned)
        }
      } catch (error: any) {
        log('threw', error.message)
      }
      await app.settle?.(store)
      log('state', store.getState())
    }
    return noticed
  }
  return { store, noticed, run }
}

/** The message of an operation's refusal; undefined if it is done. */
export function refusalOf(operation: () => unknown): string | undefined {
  try {
    operation()
    return undefined
  } catch (error: any) {
    return error.message
  }
}
