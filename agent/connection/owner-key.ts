// Vitest's VM pools may end a file before its socket opens, and then an unread global throws.
const cryptoAtLoad = globalThis.crypto

let key: string | undefined

/** This app's secret, by which a server knows that a run which is resumed is the app's own. */
export function ownerKey(): string {
  // Hermes has no `crypto`, unless the app adds one.
  const crypto = cryptoAtLoad ?? globalThis.crypto
  const random = (): number => crypto?.getRandomValues?.(new Uint32Array(1))[0] ?? Math.random()
  return (key ??= Array.from({ length: 4 }, () => random().toString(36)).join(''))
}
