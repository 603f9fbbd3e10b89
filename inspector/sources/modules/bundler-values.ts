import { existsSync, readFileSync } from 'node:fs'
import { isAbsolute, join, relative, sep } from 'node:path'

// What a bundler would supply to a module, for when there is none. The values follow Vite's.

const STYLES = /\.(css|less|s[ac]ss|styl|pcss)$/
const ASSET =
  /\.(svg|a?png|jpe?g|gif|webp|avif|ico|bmp|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|flac|m4a|mov|pdf|txt|md|html)$|\?/i

export function isAsset(specifier: string): boolean {
  return STYLES.test(specifier) || ASSET.test(specifier)
}

/** The default export of a file that is no script. A CSS class is its own name. */
export function assetValue(specifier: string, project: string): unknown {
  if (STYLES.test(specifier)) return new Proxy({}, { get: (_, name) => name })
  const [file = '', query] = specifier.split('?')
  if (!isAbsolute(file)) return file
  // `/vite.svg` stands for `public/vite.svg`, and keeps that address.
  const inPublic = join(project, 'public', file)
  if (existsSync(inPublic)) return query === 'raw' ? readFileSync(inPublic, 'utf8') : file
  if (query === 'raw') return readFileSync(file, 'utf8')
  return `/${relative(project, file).replaceAll(sep, '/')}`
}
