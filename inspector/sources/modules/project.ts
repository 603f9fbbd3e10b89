import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { textOf } from '../../../core/files/text.ts'
import type { Fields } from '../../../core/values/fields.ts'

const VITE_CONFIGS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((end) => `vite.config.${end}`)

/** The nearest directory above a file that has a package.json or a Vite config; else its own. */
export function projectOf(file: string): string {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder))
    if (hasAny(folder, ['package.json', ...VITE_CONFIGS])) return folder
  return dirname(file)
}

/** A Vite that merely lies in node_modules, as Vitest's does, is not what builds the app. */
export function usesVite(project: string): boolean {
  if (hasAny(project, VITE_CONFIGS)) return true
  try {
    const manifest = textOf(readFileSync(join(project, 'package.json')))
    const { dependencies, devDependencies } = JSON.parse(manifest) as Record<string, Fields>
    return 'vite' in { ...dependencies, ...devDependencies }
  } catch {
    return false
  }
}

function hasAny(folder: string, names: string[]): boolean {
  return names.some((name) => existsSync(join(folder, name)))
}
