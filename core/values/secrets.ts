import { cookieEnd } from './cookies.ts'
import { REDACTED_TEXT } from './opaque.ts'

/** Whether the value under a key is a secret. Header names are asked for with `anyCase`. */
export type Redact = (key: string, anyCase?: boolean) => boolean

type Span = [start: number, end: number]

const MAX_NAME = 100
const NAME_CHARACTER = /[\w$.%[\]\-\u00c0-\uffff]/
const QUOTE = /\\*["']/y
const PARAMETER_VALUE = /[^\s&#"<>]*[^\s&#"<>;]/y
const REST_OF_LINE = /.*/y
const JSON_SCALAR = /[^\s,}\]]*/y
const URL_PASSWORD = /(:(?:\\{0,15}\/){2}[^\s/:@"]{0,100}:)([^\s/?"]{1,200})(?=@)/g
const FORM_PART =
  /(; name="([^"\r\n]{1,100})".{0,300}\r\n(?:.{1,300}\r\n){0,5}\r\n)([^]*?)(?=\r\n--|$)/g
/** In JSON: an item of a list, up to the quote that opens the next. */
const LISTED_NAME = /(\\{0,15}")([\w.-]{1,100})\1,(?:\s|\\{1,8}n){0,80}(?=\1)/g
const PAIR_NAME = /["'](?:name|key)\\*["']\s*:\s*\\*["']([^"'\\]{1,100})/g
/** How far from a `value` the `name` that goes with it is looked for. */
const PAIR_REACH = 400

const markers = new WeakMap<Redact, Map<string, string>>()

/**
 * Takes the secrets out of a text that has keys of its own: a URL's query or fragment, a form body,
 * cookies, raw headers or JSON.
 *
 *     /login?user=ann&token=abc  becomes  /login?user=ann&token=‹redacted›
 *
 * `isCookie` tells that the text is known to hold cookies, though it may read like a form body.
 */
export function maskText(text: string, redact: Redact | undefined, isCookie = false): string {
  if (!redact || !/[=:]/.test(text)) return text
  const hide = (secret: string): string => markerFor(secret, redact)
  if (text.includes('@') && redact('password'))
    text = text.replace(URL_PASSWORD, (_, user, password) => user + hide(password))
  if (text.includes('; name="'))
    text = text.replace(FORM_PART, (part, head, name, body) =>
      isSecretName(name, redact) ? head + hide(body) : part,
    )
  if (/headers\\*"/i.test(text)) text = maskHeaderLists(text, redact)

  let masked = ''
  let copied = 0
  const separators = /[=:]/g
  for (let found; (found = separators.exec(text));) {
    const span = secretAfter(text, found.index, redact, isCookie)
    const [start, end] = span ?? (found[0] === '=' ? encodedAfter(text, found.index) : [0, 0])
    if (start >= end) continue
    const value = text.slice(start, end)
    const replacement = span ? hide(value) : maskEncoded(value, redact)
    masked += text.slice(copied, start) + replacement
    separators.lastIndex = copied = end
  }
  return masked + text.slice(copied)
}

/** In `["Authorization","Bearer abc"]`, a name is followed by its value. */
function maskHeaderLists(text: string, redact: Redact): string {
  let masked = ''
  let copied = 0
  for (const { 0: item, 1: quote, 2: name, index } of text.matchAll(LISTED_NAME)) {
    if (index < copied || !isSecretName(name!, redact, true)) continue
    const start = index + item.length + quote!.length
    const end = closingQuote(text, start - quote!.length, start)
    // In an object, what follows is the next key.
    if (text[end + quote!.length] === ':') continue
    masked += text.slice(copied, start) + markerFor(text.slice(start, end), redact)
    copied = end
  }
  return masked + text.slice(copied)
}

/** Each secret gets a number, so that texts that differed still do: they may be keys of an object. */
function markerFor(secret: string, redact: Redact): string {
  if (/^‹redacted( \d+)?›$/.test(secret)) return secret
  const known = markers.get(redact) ?? new Map<string, string>()
  markers.set(redact, known)
  if (!known.has(secret))
    known.set(
      secret,
      known.size ? REDACTED_TEXT.replace('›', ` ${known.size + 1}›`) : REDACTED_TEXT,
    )
  return known.get(secret)!
}

/** Where the secret lies that follows the `=` or `:` at this position, if one does. */
function secretAfter(
  text: string,
  separator: number,
  redact: Redact,
  isCookie: boolean,
): Span | undefined {
  const { name, start, isQuoted } = nameBefore(text, separator)
  const isParameter = text[separator] === '='
  const startsLine = start === 0 || /[\n"']/.test(text[start - 1]!)
  const hasSpace = text[separator + 1] === ' '
  // Within a request the space may lack. Elsewhere that is an action's type: "token:refresh".
  const isSetOff = hasSpace || text[start - 2] === '\r'
  // A stack starts like a header: "TokenError: expired".
  const isHeader = !isParameter && !isQuoted && startsLine && isSetOff && !/Error$/.test(name)
  // Nothing tells whether a piece of JSON lists headers.
  const isSecret = readingsOf(name, text[start - 1]).some(
    (reading) => !!reading && isSecretName(reading, redact, isHeader || isQuoted),
  )
  const mayBeInPair = isQuoted && name === 'value'
  if (!isSecret && !mayBeInPair) return undefined
  const endOfCookie = isParameter ? cookieEnd(text, start, separator + 1, isCookie) : undefined
  if (isSecret && endOfCookie !== undefined) return [separator + 1, endOfCookie]
  const span: Span | undefined = isHeader
    ? [separator + (hasSpace ? 2 : 1), endOf(REST_OF_LINE, text, separator + 1)]
    : valueAfter(text, separator, isQuoted)
  return span && (isSecret || hasSecretName(text, span, redact)) ? span : undefined
}

function valueAfter(text: string, separator: number, isQuoted: boolean): Span | undefined {
  const isParameter = text[separator] === '='
  const at = isParameter ? separator + 1 : endOf(/\s*/y, text, separator + 1)
  const opened = endOf(QUOTE, text, at)
  if (opened > at) return [opened, closingQuote(text, at, opened)]
  if (isParameter) return [at, endOf(PARAMETER_VALUE, text, at)]
  if (!isQuoted) return undefined
  return [at, /[[{]/.test(text[at] ?? '') ? closingBracket(text, at) : endOf(JSON_SCALAR, text, at)]
}

/** Whether the JSON object around a value is like `{"name":"token","value":"abc"}`. */
function hasSecretName(text: string, [start, end]: Span, redact: Redact): boolean {
  const before = text.slice(Math.max(0, start - PAIR_REACH), start)
  const [after] = text.slice(end, end + PAIR_REACH).split('}', 1)
  const fields = before.slice(before.lastIndexOf('{') + 1) + after
  return [...fields.matchAll(PAIR_NAME)].some(([, name]) => isSecretName(name!, redact, true))
}

function nameBefore(
  text: string,
  separator: number,
): { name: string; start: number; isQuoted: boolean } {
  let end = separator
  if (text[end - 1] === ' ') end--
  const quote = text[end - 1]
  const isQuoted = quote === '"' || quote === "'"
  if (isQuoted) for (end--; text[end - 1] === '\\';) end--
  const isInName = (character: string): boolean =>
    isQuoted ? character !== quote : NAME_CHARACTER.test(character)
  let start = end
  while (start > 0 && end - start < MAX_NAME && isInName(text[start - 1]!)) start--
  return { name: text.slice(start, end), start, isQuoted }
}

/** Within JSON a name can have escapes, or follow one: `a=1\u0026token=abc`. */
function readingsOf(name: string, characterBefore: string | undefined): string[] {
  if (characterBefore === '\\') return [name, name.replace(/^(u[\da-f]{4}|[nrt])/i, '')]
  if (!name.includes('\\')) return [name]
  return [name.replace(/\\+u([\da-f]{4})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)))]
}

/** Forms spell a nested key as `user[password]` or `user.password`. */
export function isSecretName(name: string, redact: Redact, anyCase = false): boolean {
  if (!/[%.[]/.test(name)) return redact(name, anyCase)
  const decoded = percentDecoded(name)
  return [decoded, ...decoded.split(/[.[\]]/)].some((part) => part && redact(part, anyCase))
}

function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : at
}

/** For a quote that spans `start` to `end`: it has backslashes where JSON lies within JSON. */
function closingQuote(text: string, start: number, end: number): number {
  const escapes = end - start - 1
  for (let at = end, backslashes = 0; at < text.length; at++) {
    if (text[at] === text[end - 1] && backslashes % (2 * escapes + 2) === escapes)
      return at - escapes
    backslashes = text[at] === '\\' ? backslashes + 1 : 0
  }
  return text.length
}

function closingBracket(text: string, start: number): number {
  for (let at = start, depth = 0; at < text.length; at++) {
    const opened = endOf(QUOTE, text, at)
    if (opened > at) at = closingQuote(text, at, opened) + (opened - at) - 1
    else if ('[{'.includes(text[at]!)) depth++
    else if (']}'.includes(text[at]!) && --depth === 0) return at + 1
  }
  return text.length
}

/** A parameter's value, if it may be a URL or JSON in its turn: `next=%2Fa%3Ftoken%3Dabc`. */
function encodedAfter(text: string, separator: number): Span {
  const end = endOf(/[^\s&#"<>=]*/y, text, separator + 1)
  return /%(25)*3[ad]/i.test(text.slice(separator + 1, end)) ? [separator + 1, end] : [0, 0]
}

function maskEncoded(value: string, redact: Redact): string {
  const decoded = percentDecoded(value)
  const masked = decoded === value ? value : maskText(decoded, redact)
  if (masked === decoded) return value
  // The markers stay as they are, to be recognised.
  return masked.replace(
    /(‹redacted[ \d]*›)|[ -,/:-@[-^`{-}]/g,
    (it, marker) => marker ?? encodeURIComponent(it),
  )
}

function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run)
    } catch {
      return run
    }
  })
}
