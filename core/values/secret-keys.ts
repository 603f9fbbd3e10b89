// Which children of a value are secrets. secrets.ts finds those within a text.

import type { Contents } from './contents.ts'
import { isObject } from './fields.ts'
import { childOf, childrenOf, type Key, linkOf, type Path, type PathLink } from './path.ts'
import { isSecretName, maskText, type Redact } from './secrets.ts'
import { type Shape, shapeOf } from './shape.ts'
import { ENTRIES } from './subclass.ts'

const COOKIE = /cookie/i
const HEADERS = /headers$/i
const FORM_CLASS = /^(FormData|URLSearchParams)$/
const HEADERS_CLASS = /Headers$/

/** Tells by its key whether a child of one container is a secret. */
export type SecretTest = (key: unknown) => boolean

export function secretTestFor(shape: Shape, link: PathLink, redact: Redact): SecretTest {
  const { kind, name: className = '' } = shape
  // The keys of a form and the names of headers have other spellings than plain keys.
  const isForm = FORM_CLASS.test(className)
  const isHeaders = HEADERS_CLASS.test(className) || holdsHeaders(link, kind === 'array')
  const isSecret = (name: unknown): boolean =>
    typeof name === 'string' &&
    (isForm || isHeaders ? isSecretName(name, redact, !isForm) : redact(name))

  if (shape.kind === 'array' || shape.kind === 'set') {
    // In a list of headers, each name is followed by its value.
    const items = isHeaders ? [...shape.content] : []
    return (key) => {
      const [name, value] = [items[Number(key) - 1], items[Number(key)]]
      return Number(key) % 2 === 1 && (isSecret(name) || hidesCookie(name, value, redact))
    }
  }
  const hasSecretValue = isSecretPair((key) => childOf(shape, key), redact)
  return (key) => (hasSecretValue && key === 'value') || isSecret(key)
}

/** As `isSecretPair`, for what a container holds. */
export function hidesValue(
  { keys, values }: Pick<Contents, 'keys' | 'values'>,
  redact: Redact,
): boolean {
  return !!keys?.includes('value') && isSecretPair((key) => values[keys.indexOf(key)], redact)
}

/** Whether an object names a secret that it has under `value`: `{ name: 'token', value }`. */
function isSecretPair(field: (key: string) => unknown, redact: Redact): boolean {
  return [field('name'), field('key')].some(
    (name) =>
      typeof name === 'string' &&
      (isSecretName(name, redact, true) || hidesCookie(name, field('value'), redact)),
  )
}

/** Whether a text has more of a secret than shows without the name beside it, which says "cookie". */
function hidesCookie(name: unknown, value: unknown, redact: Redact): boolean {
  if (typeof name !== 'string' || typeof value !== 'string' || !COOKIE.test(name)) return false
  return maskText(value, redact, true) !== maskText(value, redact)
}

/**
 * Within a list of headers, an array is a pair of name and value. An object within headers has more
 * of them, as axios's `headers.common` does. Any subclass may hold headers.
 */
function holdsHeaders({ key, parent }: PathLink, isArray: boolean): boolean {
  const name = String(isArray && typeof key === 'number' ? parent?.key : key)
  return name === ENTRIES || HEADERS.test(name) || (!isArray && HEADERS.test(String(parent?.key)))
}

/** Whether a text under this key, or in a list under it, holds cookies. */
export function holdsCookies(key: Key, parent: PathLink | undefined): boolean {
  return COOKIE.test(String(typeof key === 'number' ? parent?.key : key))
}

/** Whether a container has more secrets in this place than it would in any other. */
export function addsSecrets(link: PathLink): boolean {
  return (
    holdsHeaders(link, true) || holdsHeaders(link, false) || holdsCookies(link.key, link.parent)
  )
}

/** Whether the text at a path loses more than the secrets within it. `container` holds it. */
export function hidesMoreOfText(container: object, path: Path, redact: Redact): boolean {
  const { parent, key } = linkOf(path)
  const isSecret = secretTestFor(shapeOf(container), parent!, redact)
  return addsSecrets(parent!) || holdsCookies(key, parent) || isSecret(key)
}

/** Whether an instance has more secrets than a plain object with its fields. */
export function classAddsSecrets(className: string): boolean {
  return FORM_CLASS.test(className) || HEADERS_CLASS.test(className)
}

/** Whether the text that an object gives of itself may be made from a secret field. */
export function mayTellSecret(shape: Shape, redact: Redact, depth = 3): boolean {
  if ('privateNames' in shape && shape.privateNames?.some((name) => redact(name))) return true
  return childrenOf(shape).some(
    ([key, child]) =>
      (typeof key === 'string' && redact(key)) ||
      (depth > 0 && isObject(child) && mayTellSecret(shapeOf(child), redact, depth - 1)),
  )
}
