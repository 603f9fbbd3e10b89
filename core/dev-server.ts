/** The Vite plugin leaves its `DevServerSettings` in the global `Symbol.for(DEV_SERVER_GLOBAL)`. */
export const DEV_SERVER_GLOBAL = 'redux-retrace.dev-server'

/** Under Vite's `base`, this path takes the sockets of apps and passes them to the inspector. */
export const RELAY_PATH = '__retrace'

export interface DevServerSettings<Options> {
  /** The defaults of every store. In a page, their `url` is on Vite's origin. */
  options: Options
  /** On the server: the `redact` of each project that renders in this process, by its root. */
  redactByRoot?: Record<string, (string | RegExp)[]>
  /** The address of the inspector's window, without a token. */
  window?: string
  /** Set by the agent, once a store has come to it that is not a library's own. */
  hasAppStore?: boolean
  /** Set by the agent, for Redux to call whenever it makes a store. */
  onCreateStore?: () => void
}
