import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'

/**
 * The address to start a browser with. Other users can read a command line, so an address with a
 * token is put in a redirecting page that only its owner can read. The page goes when this process
 * ends.
 */
export function launchAddress(url: string): string {
  const { href, searchParams } = new URL(url)
  if (!searchParams.has('token')) return url
  const directory = mkdtempSync(join(tmpdir(), 'retrace-'))
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }))
  const page = join(directory, 'open.html')
  const target = href.replaceAll('&', '&amp;')
  writeFileSync(page, `<!doctype html><meta http-equiv="refresh" content="0; url=${target}">`, {
    mode: 0o600,
  })
  return pathToFileURL(page).href
}
