import { isPage } from '../host.ts'

// Mock servers and monitoring tools replace a page's WebSocket and fetch. Our traffic is not theirs
// to see or to answer.

type Realm = typeof globalThis
type Name = 'WebSocket' | 'fetch'

const atLoad = { WebSocket: globalThis.WebSocket, fetch: globalThis.fetch }
let frame: HTMLIFrameElement | undefined

/** The host's own function, and the global object that it belongs to. */
export function native<N extends Name>(name: N): { value: Realm[N]; realm: Realm } {
  const value = (atLoad[name] ?? globalThis[name]) as Realm[N]
  // In React Native and jsdom nothing is native, and there is nothing better to be had.
  const isBrowserPage = isPage() && isNative(globalThis.EventTarget, 'EventTarget')
  const realm = isBrowserPage && !isNative(value, name) ? freshRealm() : undefined
  return realm ? { value: realm[name], realm } : { value, realm: globalThis }
}

/** A proxy or a bound function prints as native too, but without a name. */
function isNative(value: unknown, name: string): boolean {
  return new RegExp(`^function ${name}\\(\\) \\{\\s*\\[native code]`).test(String(value))
}

/**
 * The window of an empty frame, whose sockets last while it is in the document. In a closed shadow
 * root, it is not in `window.frames` and no selector finds it.
 */
function freshRealm(): Realm | undefined {
  try {
    if (!frame?.isConnected) {
      const holder = document.createElement('redux-retrace')
      holder.hidden = true
      frame = holder.attachShadow({ mode: 'closed' }).appendChild(document.createElement('iframe'))
      ;(document.head ?? document.documentElement).append(holder)
    }
    const realm = frame.contentWindow as Realm | null
    return realm?.WebSocket ? realm : undefined
  } catch {
    // In a sandboxed page, every frame has an origin of its own.
    return undefined
  }
}
