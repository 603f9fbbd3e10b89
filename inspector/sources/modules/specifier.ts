import nodePath from 'node:path'

/** What one file writes to import another. */
export function importSpecifier(importer: string, file: string, platform = nodePath): string {
  const way = platform.relative(platform.dirname(importer), file)
  const path = way.replaceAll(platform.sep, '/').replace(/\.tsx?$/, '')
  // On Windows the way to another drive is absolute.
  return platform.isAbsolute(way) || path.startsWith('../') ? path : `./${path}`
}
