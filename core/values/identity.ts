/**
 * Two promises, or two Blobs of one size, look alike in a recording. An id tells that one replaced
 * the other. It reads `realm:serial`, where the realm stands for this load of the app.
 */
const realm = Math.random().toString(36).slice(2, 8)
const ids = new WeakMap<object, string>()
let serial = 0

export function newId(): string {
  return `${realm}:${++serial}`
}

export function identityOf(value: object | symbol): string | undefined {
  let id = ids.get(value as object)
  try {
    if (id === undefined) ids.set(value as object, (id = newId()))
    return id
  } catch {
    // A registered symbol is no key for a WeakMap, and in older engines no symbol is.
    return undefined
  }
}

/** Gives a decoded value the id that it was recorded with. */
export function restoreId(value: object, id: string | undefined): void {
  if (id !== undefined) ids.set(value, id)
}

export function restoredId(value: object): string | undefined {
  return ids.get(value)
}

/** Lets a copy that has no id yet go by that of its original. */
export function shareId(original: object, copy: object): void {
  if (!ids.has(copy)) ids.set(copy, identityOf(original)!)
}

export function isOfThisLoad(id: string | undefined): boolean {
  return !!id?.startsWith(`${realm}:`)
}

/** True only if that is certain, which takes two ids from one load of one app. */
export function areDifferentObjects(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && b !== undefined && a !== b && a.split(':')[0] === b.split(':')[0]
}
