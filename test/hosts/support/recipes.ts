import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../support/processes.ts'

export interface Snippet {
  file: string
  code: string
}

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8')

/** The snippets under a heading of docs/setup.md. Each names its file in its first line. */
export function recipe(heading: string): Snippet[] {
  const sections = read('docs/setup.md').split(/^## /m)
  const section = sections.find((text) => text.startsWith(`${heading}\n`)) ?? ''
  const blocks = [...section.matchAll(/```[jt]s\n\/\/ (\S+)\n([^]*?)```/g)]
  if (blocks.length === 0) throw new Error(`docs/setup.md has no recipe under "${heading}".`)
  return blocks.map(([, file, code]) => ({ file, code }))
}

/** The README's first example, which exports a `store`. */
export function readmeStore(): string {
  return /```ts\n([^]*?)```/.exec(read('README.md'))![1]
}
