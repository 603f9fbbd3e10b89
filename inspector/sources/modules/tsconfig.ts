import { existsSync, statSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import {
  createFilesMatcher,
  createPathsMatcher,
  getTsconfig,
  parseTsconfig,
  type PathsMatcher,
  type TsConfigResult,
} from 'get-tsconfig'

const matchers = new Map<string, PathsMatcher | null | undefined>()

/** Where a tsconfig's `paths` say to look for what a file imports, in order. */
export function aliasTargets(specifier: string, importer: string): string[] {
  if (isAbsolute(specifier) || !isAbsolute(importer) || importer.includes('node_modules')) return []
  if (!matchers.has(importer)) {
    const tsconfig = tsconfigWithPaths(importer)
    matchers.set(importer, tsconfig && createPathsMatcher(tsconfig))
  }
  return matchers.get(importer)?.(specifier) ?? []
}

/**
 * The tsconfig whose `paths` apply to a file. In Vite's template the nearest one only refers to
 * others, of which `tsconfig.app.json` has the app's files.
 */
function tsconfigWithPaths(file: string): TsConfigResult | undefined {
  const nearest = getTsconfig(dirname(file)) ?? getTsconfig(dirname(file), 'jsconfig.json')
  if (!nearest) return undefined
  const candidates = withReferences(nearest).filter(
    ({ config: { compilerOptions } }) => compilerOptions?.paths ?? compilerOptions?.baseUrl,
  )
  return candidates.find((tsconfig) => createFilesMatcher(tsconfig)(file)) ?? candidates[0]
}

function withReferences(first: TsConfigResult): TsConfigResult[] {
  const found = new Map([[resolve(first.path), first]])
  // A Map's iterator also visits what is added on the way.
  for (const { path: referrer, config } of found.values()) {
    for (const reference of config.references ?? []) {
      const target = resolve(dirname(referrer), reference.path)
      const isFolder = statSync(target, { throwIfNoEntry: false })?.isDirectory()
      const path = isFolder ? join(target, 'tsconfig.json') : target
      if (!found.has(path) && existsSync(path))
        found.set(path, { path, config: parseTsconfig(path) })
    }
  }
  return [...found.values()]
}
