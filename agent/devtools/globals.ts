import { DEFAULT_URL } from '../../core/protocol.ts'
import { defineField } from '../../core/values/fields.ts'
import { withoutQuery } from '../connection/transport.ts'
import { devServerSettings, onCreateStore } from '../dev-server.ts'
import { retrace } from '../enhancer.ts'
import { guarded, hint } from '../host.ts'
import { isSwitchedOn, mergeOptions, type RetraceOptions } from '../options.ts'
import { composerWith } from './compose.ts'
import { connectionOf, connections, createMonitor, idOfConnectionWith } from './connect.ts'
import type { Listener } from './listeners.ts'
import type { Monitor } from './monitor.ts'
import { disconnect, notifyErrors } from './no-effect.ts'

const EXTENSION = '__REDUX_DEVTOOLS_EXTENSION__'
export const COMPOSE = '__REDUX_DEVTOOLS_EXTENSION_COMPOSE__'

/**
 * Defines Redux DevTools' two globals, in place of the browser extension's if that is there. Redux
 * Toolkit reads them as it loads, so call this first. The options apply to every store.
 */
export function installGlobals(options: RetraceOptions = {}): void {
  const settings = devServerSettings()
  if (settings && isSwitchedOn(options)) settings.onCreateStore ??= onCreateStore
  defineGlobals(options, () => {})
}

/** `onUse` is called whenever a store takes up the globals. */
export function defineGlobals(defaults: RetraceOptions, onUse: () => void): void {
  if (!isSwitchedOn(defaults)) return
  const merged = (options?: RetraceOptions): RetraceOptions => {
    onUse()
    return mergeOptions(defaults, options)
  }
  // Nothing else holds the monitors that `send` makes.
  const own = new Map<string, Monitor | undefined>()
  const monitorOf = (id: string | number, options?: RetraceOptions): Monitor | undefined => {
    const key = String(id)
    const known = connections.get(key)?.deref()
    if (!known) own.set(key, createMonitor({ ...merged(options), instanceId: id }))
    return known ?? own.get(key)
  }

  const extension = Object.assign((options?: RetraceOptions) => retrace(merged(options)), {
    connect: (options?: RetraceOptions) => connectionOf(createMonitor(merged(options))),
    send(
      action: unknown,
      state: unknown,
      options?: RetraceOptions,
      id?: number,
      name?: string,
    ): void {
      const target = options?.instanceId ?? id ?? idOfConnectionWith(options) ?? 1
      const monitor = monitorOf(target, { ...(name && { name }), ...options })
      connectionOf(monitor).send(action, state)
    },
    listen(listener: Listener, id = 1): void {
      monitorOf(id)?.listeners.replace(listener)
    },
    disconnect,
    open(): void {
      const url = defaults.url || devServerSettings()?.window || DEFAULT_URL
      const address = url.replace(/^ws/, 'http')
      if (globalThis.open?.(address, 'retrace')) return
      hint(
        `open() cannot open a window: this is no page, or the browser blocks pop-ups. The inspector is at ${withoutQuery(address)}`,
      )
    },
    notifyErrors,
  })
  const composer = composerWith(defaults) as (...args: unknown[]) => unknown
  const compose = (...args: unknown[]): unknown => (onUse(), composer(...args))

  const target = typeof window === 'undefined' ? globalThis : window
  guarded(() => {
    defineField(target, EXTENSION, extension)
    defineField(target, COMPOSE, compose)
  }, 'defining the globals')
}
