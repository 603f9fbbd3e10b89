import { lineAt } from './text.ts'

/** Where one JSON value ends or, with `expected`, where it stops being JSON. */
export interface Scan {
  end: number
  expected?: string
}

const SPACE = /[ \t\n]*/y
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
// eslint-disable-next-line no-control-regex
const STRING_PART = /[^"\\\0-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y
/** All that is left of a literal or an escape when the text was cut within it. */
const CUT_TOKEN = /(?:\\u?[\da-f]{0,3}|t(?:ru?)?|f(?:a(?:ls?)?)?|n(?:ul?)?|[-.]|e[+-]?)?\s*$/iy

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : at
}

export function skipSpace(text: string, at: number): number {
  return skip(SPACE, text, at)
}

/** Walks over one JSON value. `JSON.parse` tells neither where it ends nor, reliably, what is wrong. */
export function scanJson(text: string, start: number): Scan {
  const closers: string[] = []
  let want: 'value' | 'key' | 'colon' | 'comma' = 'value'
  let mayClose = false
  for (let at = start; ;) {
    if (want === 'comma' && closers.length === 0) return { end: at }
    at = skipSpace(text, at)
    const char = text[at]
    const closer = closers[closers.length - 1]
    if ((mayClose || want === 'comma') && char === closer) {
      closers.pop()
      want = 'comma'
      at++
    } else if (want === 'comma') {
      if (char !== ',') return { end: at, expected: `a comma or ${closer}` }
      want = closer === '}' ? 'key' : 'value'
      at++
    } else if (want === 'colon') {
      if (char !== ':') return { end: at, expected: 'a colon' }
      want = 'value'
      at++
    } else if (char === '"') {
      at++
      for (let from = -1; from !== at; at = skip(STRING_PART, text, at)) from = at
      if (text[at] !== '"') return { end: at, expected: 'the rest of a string' }
      want = want === 'key' ? 'colon' : 'comma'
      at++
    } else if (want === 'key') return { end: at, expected: 'a key in double quotes' }
    else if (char === '{' || char === '[') {
      closers.push(char === '{' ? '}' : ']')
      want = char === '{' ? 'key' : 'value'
      at++
    } else {
      const end = skip(LITERAL, text, at)
      if (end === at) return { end: at, expected: 'a JSON value' }
      want = 'comma'
      at = end
    }
    mayClose = char === '{' || char === '['
  }
}

/** Whether a scan failed only because the text ended. */
export function isCutShort(text: string, { end, expected }: Scan): boolean {
  CUT_TOKEN.lastIndex = end
  return expected !== undefined && CUT_TOKEN.test(text)
}

/** Says where a scan failed, and why. */
export function syntaxError(text: string, scan: Scan): Error {
  const { end, expected = 'the end of the file' } = scan
  const line = lineAt(text, Math.min(end, text.trimEnd().length))
  if (isCutShort(text, scan))
    return new Error(`line ${line}: the file ends in the middle of its JSON, so it was cut short`)
  const column = end - text.lastIndexOf('\n', end - 1)
  const found = text.slice(end, end + 24).split('\n')[0]
  return new Error(
    `line ${line}, column ${column}: expected ${expected}, but found ${found ? JSON.stringify(found) : 'the end of the line'}`,
  )
}
