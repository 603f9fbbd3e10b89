// In a form body `password=a&b=c` is two values. In a cookie it is one, which runs to the semicolon.

/** How far back the header or the cookie before is looked for. Servers take about this much. */
const REACH = 8192
/** `Cookie: `, `"set-cookie":["`, `["Cookie","` or `document.cookie = '`, and the rest of its value. */
const HEADER_BEFORE =
  /cookies?\\*["']?\s?[:,=](?:\s*\\*"value\\*":)?[\s[\\]{0,40}(?:["'][^"\r\n]*|[^"\s][^"\r\n]*)?$/i
const SEMICOLON_AFTER = /^[^\s;"]*;/
/** What follows the `&` is no parameter, as it has no `=`. */
const STRAY_REST = /^[^\s&#"]*(?:#|&[^\s&="]*(?:[\s&"]|$))/

/**
 * Where a cookie's value ends, or undefined if the text does not read like a cookie there. Its name
 * starts at `nameStart`, and its value at `start`.
 */
export function cookieEnd(
  text: string,
  nameStart: number,
  start: number,
  isCookie: boolean,
): number | undefined {
  // A value in quotes ends with them.
  if (/^\\*["']/.test(text.slice(start, start + 16))) return undefined
  if (!isCookie && !readsLikeCookie(text, nameStart, start)) return undefined
  // Within a longer text, a quote ends the string that holds the cookies.
  const end = isCookie ? /[;\r\n]|$/g : /[;\r\n]|\\{0,15}"|$/g
  end.lastIndex = start
  return end.exec(text)!.index
}

function readsLikeCookie(text: string, nameStart: number, start: number): boolean {
  const before = text.slice(Math.max(0, nameStart - REACH), nameStart)
  const after = text.slice(start, start + REACH)
  if (HEADER_BEFORE.test(before)) return true
  const isInQuery = /[?&#]/.test(text[nameStart - 1] ?? '')
  if (isInQuery) return false
  const followsCookie = before.trimEnd().endsWith(';') && before.includes('=')
  return followsCookie || SEMICOLON_AFTER.test(after) || STRAY_REST.test(after)
}
