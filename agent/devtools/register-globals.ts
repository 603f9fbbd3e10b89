import { hint, isPage, later } from '../host.ts'
import { hasAppStore } from '../place.ts'
import { currentMaker } from '../store-maker.ts'
import { isUnderTest } from '../test-runner.ts'
import { COMPOSE, defineGlobals } from './globals.ts'
import { findReactApp } from './react-store.ts'

const PATIENCE_MS = 3000
const LOOKS = 10

const ADD_ENHANCER =
  "add retrace() from 'redux-retrace/dev' to it: createStore(reducer, composeWithDevTools(...enhancers)), or in configureStore, enhancers: (all) => all().prepend(retrace())"
const TOO_LATE =
  'Redux Toolkit reads them once, as it loads, so it may have been loaded ahead of Retrace, by an earlier script or chunk; a plain createStore never reads them'

/** Defines Redux DevTools' globals, and says why if the app's store does not take them up. */
export function registerGlobals(): void {
  let isUsed = false
  let isUsedByApp = false
  defineGlobals({}, () => {
    isUsed = true
    isUsedByApp ||= currentMaker() !== 'library'
  })
  // Where there is no window, this is the server's half of an app, or a script, and neither need
  // make a store.
  if (typeof window === 'undefined' || !(COMPOSE in window) || isUnderTest()) return
  const wasRead = watchReads(window, COMPOSE)

  const look = (looksLeft: number): void => {
    // A chart's store may be recorded while the app's is not.
    if (isUsedByApp || hasAppStore()) return
    const advice = adviceFor(wasRead() || isUsed)
    if (advice) hint(advice)
    else if (looksLeft > 0) later(() => look(looksLeft - 1), PATIENCE_MS)
  }
  later(() => look(LOOKS), PATIENCE_MS)
}

/** Undefined while all may be well, as when the app makes its store on demand. */
function adviceFor(wasRead: boolean): string | undefined {
  if (isPage() && document.readyState !== 'complete') return undefined
  const react = isPage() ? findReactApp() : undefined
  if (react?.store && !('retrace' in react.store)) {
    if (!wasRead && 'next' in window)
      return `this app's store is not recorded. Redux Toolkit reads Redux DevTools' globals once, as it loads, so in Next.js "redux-retrace/register" has to be the first import of instrumentation-client.js, beside app/. A plain createStore never reads them: ${ADD_ENHANCER}.`
    const cause = wasRead
      ? "It was made with devTools: false, or by a createStore that is not given Redux DevTools' globals"
      : `It was made without Redux DevTools' globals. ${TOO_LATE}`
    return `this app's store is not recorded. ${cause}. To record it, ${ADD_ENHANCER}.`
  }
  if (react || wasRead) return undefined
  const unread =
    "nothing has read Redux DevTools' globals so far, which is fine if the store is yet to be loaded"
  // Only a page has earlier scripts, which can get ahead of an import that comes first.
  return isPage()
    ? `${unread}. ${TOO_LATE}. If the store exists, ${ADD_ENHANCER}.`
    : `${unread}. If it exists, does "redux-retrace/register" come late? Import it first, before Redux Toolkit. A plain createStore never reads the globals: ${ADD_ENHANCER}.`
}

function watchReads(target: object, name: string): () => boolean {
  let value: unknown = Reflect.get(target, name)
  let wasRead = false
  Reflect.defineProperty(target, name, {
    get() {
      wasRead = true
      return value
    },
    set: (next: unknown) => void (value = next),
  })
  return () => wasRead
}
