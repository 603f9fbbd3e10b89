import { DEV_SERVER_GLOBAL, type DevServerSettings } from '../core/dev-server.ts'
import { definedFields } from '../core/values/fields.ts'
import { hint, isPage, later, type Timer } from './host.ts'
import { mergeOptions, type RetraceOptions } from './options.ts'
import { currentMaker } from './store-maker.ts'

const HINT_AFTER_MS = 1500
const NOT_RECORDED =
  "a Redux store was made that does not use Redux DevTools' globals, so it is not recorded. Import { composeWithDevTools } from 'redux-retrace/dev' and write createStore(reducer, composeWithDevTools(...yourEnhancers)), or take devTools: false out of configureStore."

let hintTimer: Timer | undefined

export function devServerSettings(): DevServerSettings<RetraceOptions> | undefined {
  return Reflect.get(globalThis, Symbol.for(DEV_SERVER_GLOBAL))
}

/**
 * A store's options, on top of those that the Vite plugin gives to every store in the page. Call it
 * once all of the store's own options are known, since those win.
 */
export function withDevServerOptions(options: RetraceOptions): RetraceOptions {
  const settings = devServerSettings()
  if (!settings) return options
  settings.hasAppStore ||= currentMaker() !== 'library'
  return mergeOptions(settings.options, definedFields(options))
}

/** Redux calls this under the Vite plugin. It says so if the app has stores, but none is recorded. */
export function onCreateStore(): void {
  const settings = devServerSettings()!
  if (settings.hasAppStore || hintTimer || !isPage() || currentMaker() === 'library') return
  hintTimer = later(() => settings.hasAppStore || hint(NOT_RECORDED), HINT_AFTER_MS)
}
