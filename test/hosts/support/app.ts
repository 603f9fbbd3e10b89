import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import type { Snippet } from './recipes.ts'

export const HOSTS = join(import.meta.dirname, '..')

/**
 * Copies apps/shared/ and one other app to a folder that ends with the test, and gives that folder.
 * The apps do not import Retrace: each snippet goes at the top of its file, as a reader would put it.
 */
export function createApp(name: string, snippets: Snippet[]): string {
  // Below test/hosts/, where bundlers find its node_modules.
  mkdirSync(join(HOSTS, 'dist'), { recursive: true })
  const dir = mkdtempSync(join(HOSTS, 'dist', `${name}-`))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }))
  writeFileSync(join(dir, 'package.json'), '{ "name": "counter", "private": true }')
  for (const app of ['shared', name]) cpSync(join(HOSTS, 'apps', app), dir, { recursive: true })
  for (const { file, code } of snippets) {
    const path = join(dir, file)
    writeFileSync(path, code + (existsSync(path) ? readFileSync(path, 'utf8') : ''))
  }
  return dir
}
