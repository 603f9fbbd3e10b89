import nodePath from 'node:path'

/** Whether a path lies within a directory. Both are absolute, with their links resolved. */
export function isWithin(directory: string, path: string, platform = nodePath): boolean {
  const inner = platform.relative(directory, path)
  // On Windows there is no relative way to another drive.
  return !platform.isAbsolute(inner) && inner.split(platform.sep)[0] !== '..'
}
