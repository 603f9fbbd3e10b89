export type Log = (line: string) => void

const MAX_LINE_LENGTH = 500
const REMEMBERED_LINES = 200

/** Lines quote what clients sent, so each is printed once, as plain text of a bounded length. */
export function terminalLog(print: Log = (line) => console.error(line)): Log {
  const printed = new Set<string>()
  return (text) => {
    const line = text.slice(0, MAX_LINE_LENGTH).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\uFFFD')
    if (printed.has(line)) return
    if (printed.size === REMEMBERED_LINES) printed.clear()
    printed.add(line)
    print(line)
  }
}
