/** Control characters, line separators, lone surrogates, and marks that reorder what follows. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u206f]/gu
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

/** Text on one line that cannot control a terminal or disguise itself. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) =>
      SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/**
 * The same for text that keeps its lines. JSON has such characters only within strings, where the
 * escapes mean the same, so it still parses to the same value.
 */
export function printableLines(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character === '\n' ? character : printable(character),
  )
}

/** A JavaScript string literal. */
export function quote(text: string, mark: '"' | "'" = "'"): string {
  return mark + printable(text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`)) + mark
}

export function isIdentifier(key: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(key)
}

/** At most `max` characters, the last of them an ellipsis if any are missing. */
export function truncate(text: string, max: number): string {
  if (text.length <= max) return text
  return `${text.slice(0, Math.max(0, max - 1)).replace(/[\ud800-\udbff]$/, '')}…`
}
