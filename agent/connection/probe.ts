import { PROBE_PARAMETER, type ProbeResponse } from '../../core/protocol.ts'
import { native } from './natives.ts'
import { isGatewayError } from './transport.ts'

export type ProbeResult =
  /** `unknown` is a server that does not answer as an inspector does. */
  | { found: 'nothing' | 'inspector' | 'unknown' }
  | { found: 'refusal'; cause: string }
  /** The page's Content-Security-Policy does not allow the request. */
  | { found: 'forbidden' }

/** Asking again would only send the app's server more reports of the violation. */
const forbidden = new Set<string>()

/** Asks over HTTP what is at a socket's address, which a failed WebSocket does not tell a page. */
export async function probe(url: string): Promise<ProbeResult> {
  if (forbidden.has(url)) return { found: 'forbidden' }
  const address = new URL(url.replace(/^ws/, 'http'))
  address.searchParams.set(PROBE_PARAMETER, '')
  const { value: fetch, realm } = native('fetch')
  const ask = (mode: RequestMode): Promise<Response | undefined> =>
    fetch
      // The header is how Mock Service Worker is told to let a request pass without a warning.
      .call(realm, address.href, {
        mode,
        cache: 'no-store',
        headers: { accept: 'msw/passthrough' },
      })
      .catch(() => undefined)

  noteViolations(realm, url, address.origin)
  if (!(await ask('no-cors'))) return { found: 'nothing' }
  const response = await ask('cors')
  if (response && isGatewayError(response.status)) return { found: 'nothing' }
  const body = (await response?.json().catch(() => undefined)) as ProbeResponse | undefined
  if (body?.name !== 'redux-retrace') return { found: 'unknown' }
  return body.refusal ? { found: 'refusal', cause: String(body.refusal) } : { found: 'inspector' }
}

let stopNoting: (() => void) | undefined

/** The event may come after the request has failed, so it counts from the next probe on. */
function noteViolations(realm: typeof globalThis, url: string, origin: string): void {
  const note = ({ blockedURI, disposition }: SecurityPolicyViolationEvent): void => {
    if (disposition === 'enforce' && blockedURI.startsWith(origin)) forbidden.add(url)
  }
  stopNoting?.()
  realm.addEventListener?.('securitypolicyviolation', note)
  stopNoting = () => realm.removeEventListener?.('securitypolicyviolation', note)
}
