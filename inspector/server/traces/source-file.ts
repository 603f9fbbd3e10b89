import { readFileSync, statSync } from 'node:fs'
import { projectFile, sourceFile } from './project-file.ts'
import { candidatePaths } from './source-paths.ts'

export interface SourceFile {
  path: string
  text: string
  modified: number
}

export function splitLines(text: string): string[] {
  return text.replace(/^\uFEFF/, '').split(/\r?\n/)
}

/** The file of the project that has a source's name. It may be another project's namesake. */
export function fileNamed(address: string, roots: string[]): SourceFile | undefined {
  for (const candidate of candidatePaths(address, roots)) {
    const file = read(projectFile(candidate, roots))
    if (file) return file
  }
  return undefined
}

/**
 * The file that has a source's name and its text. It may lie outside the roots, as a linked package
 * does: an app that knows the text can read the file anyway.
 */
export function fileHolding(
  address: string,
  text: string,
  roots: string[],
): SourceFile | undefined {
  for (const candidate of candidatePaths(address, roots)) {
    const file = read(sourceFile(candidate))
    if (file && isSameSource(file.text, text)) return file
  }
  return undefined
}

/** Vite serves plain JavaScript as it is, but for the lines that import, and a closing comment. */
function isSameSource(written: string, served: string): boolean {
  const [lines, servedLines] = [written, served.replace(/\n\/\/# sourceMappingURL=.*\s*$/, '')].map(
    (text) => splitLines(text.trimEnd()),
  ) as [string[], string[]]
  const imports = (line: string): boolean => /\bimport\b|\bfrom\s*["']/.test(line)
  return (
    lines.length === servedLines.length &&
    lines.every((line, index) => line === servedLines[index] || imports(servedLines[index]!))
  )
}

function read(path: string | undefined): SourceFile | undefined {
  try {
    if (path === undefined) return undefined
    return { path, text: readFileSync(path, 'utf8'), modified: Math.floor(statSync(path).mtimeMs) }
  } catch {
    return undefined
  }
}
