import { DEV_SERVER_GLOBAL } from '../../core/dev-server.ts'
import { toSource } from '../../core/text/source.ts'
import { looksLikeRecordToken, recordToken } from '../server/access/tokens.ts'
import type { PageOptions } from './options.ts'

// What the plugin adds to code that Vite runs on the server. A framework may run that code in a
// worker or another process, so the options travel with it, as a module.

export const SERVER_SETUP = '/@redux-retrace/server-setup'

/** Has a module that may record a store import the setup. As in a page, the import goes last. */
export function withServerSetup(code: string): string | undefined {
  const mayRecord = /["']redux-retrace(\/\w+)?["']|__REDUX_DEVTOOLS_EXTENSION/.test(code)
  return mayRecord ? `${code}\n;import '${SERVER_SETUP}'\n` : undefined
}

/**
 * Several projects may render in one process, where an agent cannot tell whose store it has. So
 * what any of them redacts is redacted in all.
 */
export function serverSetupSource(options: PageOptions, root: string, window?: string): string {
  return `const key = Symbol.for('${DEV_SERVER_GLOBAL}')
const options = ${toSource({ ...options, ...(window && { url: appUrlOf(window) }) })}
const redactByRoot = { ...globalThis[key]?.redactByRoot, ${JSON.stringify(root)}: options.redact ?? [] }
globalThis[key] = { options: { ...options, redact: Object.values(redactByRoot).flat() }, redactByRoot }
`
}

/** The window's address, as one with which an app can record and do nothing else. */
function appUrlOf(window: string): string {
  const url = new URL(window.replace(/^http/, 'ws'))
  const token = url.searchParams.get('token')
  if (token && !looksLikeRecordToken(token)) url.searchParams.set('token', recordToken(token))
  return url.href
}
