import { fileURLToPath } from 'node:url'
import { DEV_SERVER_GLOBAL, RELAY_PATH } from '../../core/dev-server.ts'
import { toSource } from '../../core/text/source.ts'
import type { PageOptions } from './options.ts'

// What the plugin adds to a page's code.

/** The module that gives the page its settings and defines Redux DevTools' globals. */
export const SETUP = '/@redux-retrace/setup'
/** Stands in for the package, so that a page has one agent, which is set up before it is used. */
export const API = '/@redux-retrace/api'

export const STAND_INS = new Map([
  ['redux-retrace', API],
  ['redux-retrace/dev', API],
  ['redux-retrace/register', SETUP],
  [API, API],
  [SETUP, SETUP],
])

const AGENT_DIRECTORY = fileURLToPath(new URL('neutral/', import.meta.url)).replaceAll('\\', '/')
const AGENT = JSON.stringify(`${AGENT_DIRECTORY}index.js`)

/** The start of Redux's `createStore`. A bundler may have numbered the names. */
const CREATE_STORE =
  /function createStore[\w$]*\(reducer[\w$]*, preloadedState[\w$]*, enhancer[\w$]*\) \{/

export const apiSource = `import '${SETUP}'\nexport * from ${AGENT}\n`

export function setupSource(options: PageOptions, base: string, window?: string): string {
  return `import { installGlobals } from ${AGENT}

// This module came from Vite, whereas the page may be a backend's.
const { origin } = new URL(import.meta.url)
const url = origin.replace(/^http/, 'ws') + ${JSON.stringify(base + RELAY_PATH)} + '?scripts=' + encodeURIComponent(origin)
const settings = { options: { ...${toSource(options)}, url }, window: ${JSON.stringify(window)} }
globalThis[Symbol.for('${DEV_SERVER_GLOBAL}')] = settings
installGlobals()

// A function around it would be on the stack, which tells whose store it is.
export const storeCreated = settings.onCreateStore ?? (() => {})
`
}

/**
 * Has a module that reads Redux DevTools' globals import the setup, so that those are there in a
 * page without an index.html too; and has Redux tell of its stores. Undefined for other modules.
 * The import goes last, where it moves no line and still runs before the module's own code.
 */
export function withSetup(
  code: string,
  id: string,
  parse: (code: string) => { body: { type: string }[] },
): string | undefined {
  const isRedux = code.includes('@@redux/INIT') && CREATE_STORE.test(code)
  if (!isRedux && !code.includes('__REDUX_DEVTOOLS_EXTENSION')) return undefined
  if (id.startsWith(AGENT_DIRECTORY) || !isModule(code, parse)) return undefined
  if (!isRedux) return `${code}\n;import '${SETUP}'\n`
  const telling = code.replace(CREATE_STORE, '$& __retraceStoreCreated();')
  return `${telling}\n;import { storeCreated as __retraceStoreCreated } from '${SETUP}'\n`
}

/** Vite also serves classic scripts and workers, in which an import is a syntax error. */
function isModule(code: string, parse: Parameters<typeof withSetup>[2]): boolean {
  try {
    return parse(code).body.some(({ type }) => /^(Import|Export)/.test(type))
  } catch {
    return false
  }
}
