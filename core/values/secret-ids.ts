import { newId } from './identity.ts'

/** The secret that was written longest ago is forgotten first. */
const MAX_REMEMBERED = 50_000

const idsByHash = new Map<number, string>()

/**
 * The id that a recording has in place of a secret: the same for the same text under the same key.
 * It is a serial number, so nothing can be worked out from it. The hash stays in the app.
 */
export function secretId(key: string, text: string): string {
  const hash = hashOf(`${key.length} ${key}${text}`)
  const id = idsByHash.get(hash) ?? newId()
  idsByHash.delete(hash)
  idsByHash.set(hash, id)
  if (idsByHash.size > MAX_REMEMBERED) idsByHash.delete(idsByHash.keys().next().value!)
  return id
}

/** 53 bits. */
function hashOf(text: string): number {
  let [low, high] = [1, 2]
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ (low >>> 15) ^ text.charCodeAt(at), 0x9e3779b1)
    high = Math.imul(high ^ (high >>> 13) ^ text.charCodeAt(at), 0x85ebca6b)
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0)
}
