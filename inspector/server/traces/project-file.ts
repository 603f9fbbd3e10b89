import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { isAbsolute, join, relative, sep } from 'node:path'
import type { Fields } from '../../../core/values/fields.ts'
import { isWithin } from '../files/paths.ts'

const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/

/** The real path of a source file, wherever it lies. */
export function sourceFile(path: string): string | undefined {
  const real = realPath(path)
  return real && SOURCE_FILE.test(real) ? real : undefined
}

/** The real path of a source file of the project. A link that leads out of it does not count. */
export function projectFile(path: string, roots: string[]): string | undefined {
  const file = sourceFile(path)
  return file && nameWithin(file, roots) !== undefined ? file : undefined
}

/** `src/App.tsx` for the real path of that file in one of the roots. */
export function nameWithin(file: string, roots: string[]): string | undefined {
  for (const root of roots) {
    const directory = realPath(root) ?? root
    const steps = relative(directory, file).split(sep)
    if (isWithin(directory, file) && steps[0] !== 'node_modules') return steps.join('/')
  }
  return undefined
}

/** Whether a directory that an app names as its own is a package, and not all of a user's files. */
export function isPackage(directory: string): boolean {
  const real = isAbsolute(directory) ? realPath(directory) : undefined
  if (real === undefined || isWithin(real, realPath(homedir()) ?? homedir())) return false
  return existsSync(join(real, 'package.json'))
}

/** Whether a file is part of Retrace's own build, wherever a link has put that. */
export function isOwnBuild(path: string): boolean {
  const [, directory] = /^(.*)[\\/]dist[\\/]/.exec(path) ?? []
  if (directory === undefined) return false
  try {
    const { name } = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as Fields
    return name === 'redux-retrace'
  } catch {
    return false
  }
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path)
  } catch {
    return undefined
  }
}
