import { newRunId, type RunPlace, type Runtime } from '../core/recording/records.ts'
import { isPage } from './host.ts'
import { currentMaker } from './store-maker.ts'

/** What all the stores of one page load, worker or process share. */
interface Load {
  id: string
  /** How many stores of each name have been made. */
  counts: Map<string, number>
  hasAppStore?: boolean
}

/** A page may have several copies of the agent, and hot reloading may run this module again. */
const LOAD = Symbol.for('redux-retrace.load')
const shared = globalThis as { [LOAD]?: Load }
/** A server that names a store for each request must not fill its memory with the names. */
const MAX_NAMES = 10_000
const MAX_NAME_LENGTH = 1000

/** The store's name in the inspector. */
export function storeName(name: string | undefined): string {
  return String(name || (isPage() && document.title) || 'app').slice(0, MAX_NAME_LENGTH)
}

/**
 * The header's `place`: the runtime and load that a store is in, and which of its stores it is.
 * Call once for each store, while it is being made. `name` is the one in its options.
 */
export function placeOfNewStore(name: string | undefined, hasReducer: boolean): RunPlace {
  const load: Load = (shared[LOAD] ??= { id: newRunId(), counts: new Map() })
  const { id, counts } = load
  const store = name ? storeName(name) : ''
  const ordinal = (counts.get(store) ?? 0) + 1
  if (ordinal > 1 || counts.size < MAX_NAMES) counts.set(store, ordinal)

  // A framework calls `connect` for the app's own state, with none of the app's code on the stack.
  const maker = currentMaker()
  const isDoubtful = maker === 'library' && !hasReducer
  load.hasAppStore ||= maker !== 'library' || isDoubtful
  return { runtime: runtime(), load: id, store, ordinal, maker: isDoubtful ? undefined : maker }
}

/** Whether this load records a store that is not known to be a library's. */
export const hasAppStore = (): boolean => !!shared[LOAD]?.hasAppStore

function runtime(): Runtime {
  // Bundlers give a page a stand-in for `process` if its code names the variable.
  const { process, navigator } = globalThis as Partial<typeof globalThis>
  const isNode = !!process?.versions?.node && !process.versions.electron
  if (navigator?.product === 'ReactNative') return 'native'
  if (isNode) {
    // A store that is made while the process listens on a port is made for a request.
    const isListening = process.getActiveResourcesInfo?.().includes('TCPServerWrap')
    return isListening && !isPage() ? 'server' : 'process'
  }
  if (isPage()) return 'page'
  if ('importScripts' in globalThis) return 'worker'
  // What is left is Electron's main process, and the runtimes of edge servers.
  return process?.versions?.electron ? 'process' : 'server'
}
