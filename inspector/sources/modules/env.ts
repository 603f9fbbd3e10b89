import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import { textOf } from '../../../core/files/text.ts'
import type { Fields } from '../../../core/values/fields.ts'

type Variables = Record<string, string | undefined>

/** Later files win. */
const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local']
/** `$A` or `${A}`; `${A:-text}` for a default, `${A:+text}` for a text that depends on it; or `\$`. */
const REFERENCE = /\\\$|\$([A-Za-z_]\w*)|\$\{(\w+)(?::?([-+])((?:[^{}]|\{[^{}]*\})*))?\}/g

/** `import.meta.env` as Vite makes it in development, for when there is no Vite. */
export function importMetaEnv(project: string): Fields {
  const paths = ENV_FILES.map((name) => join(project, name)).filter(existsSync)
  const files = paths.map((path) => parseEnv(textOf(readFileSync(path))))
  const written: Variables = Object.assign({}, ...files)
  const names = Object.keys({ ...written, ...process.env })
  const given = names
    .filter((name) => name.startsWith('VITE_'))
    .map((name) => [name, valueOf(name, written, [])])
  const builtIn = { MODE: 'development', DEV: true, PROD: false, SSR: false, BASE_URL: '/' }
  return { ...builtIn, ...Object.fromEntries(given) }
}

/** The environment wins over the files. A variable that is met `within` its own value is empty. */
function valueOf(name: string, written: Variables, within: string[]): string {
  if (within.includes(name)) return ''
  const expand = (text: string): string =>
    text.replace(REFERENCE, (_, bare?: string, braced?: string, sign?: string, other = '') => {
      const referred = bare ?? braced
      if (referred === undefined) return '$'
      const value = valueOf(referred, written, [...within, name])
      if (sign === '+') return value && expand(other)
      return value || expand(other)
    })
  return process.env[name] ?? expand(written[name] ?? '')
}
