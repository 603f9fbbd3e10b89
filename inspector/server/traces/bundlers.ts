import type { StackFrame } from '../../../core/text/stack.ts'
import { Script } from './script.ts'
import { splitLines } from './source-file.ts'

// Code that bundlers run through `eval`, which no address leads to.

export function isWebpackModule(address: string): boolean {
  return /^webpack(-internal)?:\/\//.test(address)
}

/**
 * The versions of a module that a bundle holds. With an `eval` devtool each is one line:
 * `eval("…\n//# sourceURL=webpack://shop/./src/cart.js?");`
 */
export function webpackModules(bundle: Script, address: string): Script[] {
  const { text, root } = bundle
  const marker = JSON.stringify(`//# sourceURL=${address}`).slice(1, -1)
  const modules: Script[] = []
  for (let at = text.indexOf(marker); at >= 0; at = text.indexOf(marker, at + 1)) {
    if (!/["\\]/.test(text[at + marker.length] ?? '')) continue
    const end = text.indexOf('\n', at)
    const line = text.slice(text.lastIndexOf('\n', at) + 1, end < 0 ? undefined : end)
    try {
      const literal = line.slice(
        line.indexOf('"', line.indexOf('eval(')),
        line.lastIndexOf('"') + 1,
      )
      modules.push(new Script(address, JSON.parse(literal) as string, root))
    } catch {
      // A minifier has joined the lines.
    }
  }
  return modules
}

/** Turbopack names a module that a hot update brought by its chunk, with `?id=`. */
export function turbopackModuleId(url: URL): string | undefined {
  const id = url.searchParams.get('id')
  return id?.startsWith('%5B') ? decodeURI(id) : undefined
}

/** Where a frame of such a module lies in today's chunk, which holds the same code further down. */
export function frameInChunk(frame: StackFrame, id: string, chunk: Script): StackFrame | undefined {
  const lines = splitLines(chunk.text)
  const name = JSON.stringify(id)
  const start = lines.findIndex((line) => line.includes(`${name},`) && line.includes('=>'))
  const line = start + frame.line
  // A call's position is that of a name or a bracket. Anything else is another version's.
  const around = lines[line - 1]?.slice(Math.max(0, frame.column - 2), frame.column) ?? ''
  return start >= 0 && /^(\W?[\w$]|.?[([])$/.test(around) ? { ...frame, line } : undefined
}

/**
 * The line of a source that a line of compiled code came from, where there is no map. Only a line
 * that the bundler left as it was, its imported names aside, is found.
 */
export function matchLine(compiled: string, line: number, source: string): number | undefined {
  const [compiledLines, sourceLines] = [compiled, source].map((text) =>
    splitLines(text).map(normalizeLine),
  ) as [string[], string[]]
  const wanted = compiledLines[line - 1]
  const numbersIn = (lines: string[]): number[] =>
    lines.flatMap((text, index) => (text === wanted ? [index + 1] : []))
  const [before, after] = [numbersIn(sourceLines), numbersIn(compiledLines)]
  return wanted && before.length === after.length ? before[after.indexOf(line)] : undefined
}

function normalizeLine(line: string): string {
  return line
    .replace(/[\w$]+__WEBPACK_IMPORTED_MODULE_\d+__\./g, '')
    .replace(/\(0,([\w$.]+)\)/g, '$1')
    .replace(/^\s*export (?!default)/, '')
    .replace(/[\s;]/g, '')
}
