import { definedFields } from '../../core/values/fields.ts'
import type { InspectorOptions } from '../server/index.ts'

/** These go to every store in the page; options that are functions belong to the store. */
export interface PageOptions {
  name?: string
  redact?: (string | RegExp)[]
  /** Stores, by name, that are not recorded. */
  ignore?: (string | RegExp)[]
  actionsDenylist?: string | string[]
  actionsAllowlist?: string | string[]
  maxMegabytes?: number
}

export interface ServerOptions extends Omit<InspectorOptions, 'log'> {
  /**
   * The inspector's address as Vite reaches it, in place of `port`. If it names a port on loopback,
   * one is started there if need be.
   */
  url?: string
}

export interface RetracePluginOptions extends PageOptions, ServerOptions {}

export function splitOptions(options: RetracePluginOptions): {
  page: PageOptions
  server: ServerOptions
} {
  const { name, redact, ignore, actionsDenylist, actionsAllowlist, maxMegabytes, ...server } =
    options
  const page = { name, redact, ignore, actionsDenylist, actionsAllowlist, maxMegabytes }
  return { page: definedFields(page), server }
}

/** The server's messages name its flags, which a user of the plugin cannot pass. */
export function withOptionNames(message: string): string {
  const nameOf = (flag: string): string =>
    flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
  return message
    .replace(
      /start Retrace with --(allow-\w+) (\S+)/,
      (_, flag: string, value: string) => `give the plugin ${nameOf(flag)}: ['${value}']`,
    )
    .replace(
      /(?<=^| )--(port|host|dir|root|token|(?:allow|keep)-[a-z]+)\b/g,
      (_, flag: string) => `the plugin's option "${nameOf(flag)}"`,
    )
}
