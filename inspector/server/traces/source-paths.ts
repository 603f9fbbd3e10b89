import nodePath, { type PlatformPath } from 'node:path'

/** The part of a source's address that is a path: no scheme, host or query, and no escapes. */
export function pathOfAddress(address: string): string {
  const path = address
    .replace(/^webpack:\/\/.*?\/(?=\.\.?\/)/, '')
    .replace(/^[\w-]{2,}:\/\/[^/]*/, '')
    .replace(/[?#].*/, '')
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

/**
 * Where on disk a source may lie, likeliest first. An address can hold an absolute path, as after
 * Vite's `/@fs/`. Or it holds a path within the project, behind a prefix that cannot be told from
 * a folder: Vite's `base`, webpack's namespace.
 */
export function candidatePaths(
  address: string,
  roots: string[],
  platform: PlatformPath = nodePath,
): string[] {
  const path = pathOfAddress(address).replaceAll('\\', '/')
  const [, outside] = /\/@fs(\/.*)/.exec(path) ?? []
  const whole = (outside ?? path).replace(/^\/(?=[a-z]:\/)/i, '')
  const absolute = platform.isAbsolute(whole) ? [platform.normalize(whole)] : []
  if (outside || address.startsWith('file:')) return absolute

  const steps = path.split('/').filter(Boolean)
  const within = steps.flatMap((_, start) =>
    roots.map((root) => platform.join(root, ...steps.slice(start))),
  )
  return [...absolute, ...within]
}
