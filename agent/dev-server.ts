import { DEV_SERVER_GLOBAL, type DevServerSettings } from '../core/dev-server.ts'
import { definedFields } from '../core/values/fields.ts'
import { mergeOptions, type RetraceOptions } from './options.ts'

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
  settings.hasStore = true
  return mergeOptions(settings.options, definedFields(options))
}
