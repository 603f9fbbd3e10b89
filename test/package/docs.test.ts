import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { parseRecording } from '../../core/recording/recording.ts'
import { ROOT } from '../support/processes.ts'

const read = (path: string) => readFileSync(path, 'utf8')
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'))

test('every link within the docs leads to a file, and to a heading in it', () => {
  const anchorsOf = (path: string) =>
    read(path)
      .match(/(?<=^#+ ).*/gm)!
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
  const broken = pages.flatMap((page) =>
    [...read(join(ROOT, page)).matchAll(/\]\(([^)#:]+)(?:#([^)]+))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const path = join(ROOT, dirname(page), file)
        return existsSync(path) && (!anchor || anchorsOf(path).includes(anchor))
          ? []
          : `${page}: ${link}`
      },
    ),
  )
  expect(broken).toEqual([])
})

test('the example of the format is a recording', () => {
  const [, text] = /```jsonl\n([^]*?)```/.exec(read(join(ROOT, 'docs/recording-format.md')))!
  expect(parseRecording(text).history.latest).toEqual({ list: [{ id: 2 }, { id: 1 }], total: NaN })
})
