import { existsSync, readFileSync } from 'node:fs'
import { isAbsolute, join, relative, sep } from 'node:path'
import { parseEnv } from 'node:util'
import { textOf } from '../../../core/files/text.ts'
import type { Fields } from '../../../core/values/fields.ts'

// What a bundler would supply to a module, for when there is none. The values follow Vite's.

const STYLES = /\.(css|less|s[ac]ss|styl|pcss)$/
const ASSET =
  /\.(svg|a?png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|flac|m4a|mov|pdf|txt|md|html)$|\?/i
/** Later files win. */
const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local']

export function isAsset(specifier: string): boolean {
  return STYLES.test(specifier) || ASSET.test(specifier)
}

/** The default export of a file that is no script. A CSS class is its own name. */
export function assetValue(specifier: string, project: string): unknown {
  if (STYLES.test(specifier)) return new Proxy({}, { get: (_, name) => name })
  const [file = '', query] = specifier.split('?')
  if (!isAbsolute(file)) return file
  if (query === 'raw') return readFileSync(file, 'utf8')
  return `/${relative(project, file).replaceAll(sep, '/')}`
}

/** `import.meta.env` in development. */
export function importMetaEnv(project: string): Fields {
  const paths = ENV_FILES.map((name) => join(project, name)).filter(existsSync)
  const sources = [...paths.map((path) => parseEnv(textOf(readFileSync(path)))), process.env]
  const given = sources.flatMap(Object.entries).filter(([name]) => name.startsWith('VITE_'))
  const builtIn = { MODE: 'development', DEV: true, PROD: false, SSR: false, BASE_URL: '/' }
  return { ...builtIn, ...Object.fromEntries(given) }
}
