import { realpathSync } from 'node:fs'
import { isAbsolute, relative, sep } from 'node:path'

const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro)$/

/** The real path of a source file of the project. A link that leads out of it does not count. */
export function projectFile(path: string, root: string): string | undefined {
  try {
    const real = realpathSync(path)
    const inner = relative(realpathSync(root), real)
    const isOutside = isAbsolute(inner) || /^(\.\.|node_modules)$/.test(inner.split(sep)[0]!)
    return isOutside || !SOURCE_FILE.test(real) ? undefined : real
  } catch {
    return undefined
  }
}
