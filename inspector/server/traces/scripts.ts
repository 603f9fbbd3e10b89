import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { parseUrl } from '../access/addresses.ts'
import { MEGABYTE } from '../limits.ts'
import { type Download, download } from './dev-server.ts'
import { projectFile } from './project-file.ts'
import { Script } from './script.ts'

const KEPT_LENGTH = 128 * MEGABYTE

/** Where an app's scripts may be read from. A stack could name any address, so no other is followed. */
export interface Project {
  /** The dev server that the app's page came from. */
  origin: string | undefined
  /** Where that server is asked. */
  listensAt: string
  /** The directories that hold its files. */
  roots: string[]
}

/** Reads apps' scripts, and keeps the versions that it has seen, as an edit replaces them. */
export class Scripts {
  /** By address and hash, the one that was read last at the end. */
  private readonly versions = new Map<string, Script>()
  private readonly loading = new Map<string, Promise<Script>>()
  private readonly closed: AbortSignal
  private keptLength = 0

  constructor(closed: AbortSignal) {
    this.closed = closed
  }

  version(url: URL, hash: string): Script | undefined {
    return this.versions.get(`${url.href} ${hash}`)
  }

  /** The script as it is now. Rejects if it cannot or may not be read. */
  load(url: URL, project: Project): Promise<Script> {
    const key = JSON.stringify([url, project])
    let script = this.loading.get(key)
    if (!script) {
      script = this.read(url, project).finally(() => this.loading.delete(key))
      this.loading.set(key, script)
    }
    return script
  }

  /** All that has been read from a dev server, newest first, once what is on its way has come. */
  async from(origin: string): Promise<Script[]> {
    await Promise.allSettled(this.loading.values())
    return [...this.versions.values()]
      .filter(({ address }) => address.startsWith(`${origin}/`))
      .reverse()
  }

  private async read(url: URL, project: Project): Promise<Script> {
    const { text, root } = await this.fetch(url, project)
    const script = new Script(url.href, text, root)
    const reference = script.mapReference
    const mapUrl = reference?.startsWith('data:')
      ? undefined
      : reference && parseUrl(reference, url.href)
    if (mapUrl) {
      const map = await this.fetch(mapUrl, project).catch(() => undefined)
      script.externalMap = map && { text: map.text, address: mapUrl.href }
    }
    this.keep(script)
    return script
  }

  private async fetch(url: URL, { origin, listensAt, roots }: Project): Promise<Download> {
    if (url.origin === origin)
      return download(new URL(listensAt + url.pathname + url.search), this.closed)
    if (url.protocol !== 'file:') throw new Error("it is not from the page's own dev server")
    const path = fileURLToPath(url)
    const file = projectFile(path.replace(/\.map$/, ''), roots)
    if (!file) throw new Error('it is no source file of the project')
    return { text: readFileSync(path.endsWith('.map') ? `${file}.map` : file, 'utf8') }
  }

  private keep(script: Script): void {
    const key = `${script.address} ${script.hash}`
    this.forget(key)
    this.versions.set(key, script)
    this.keptLength += script.size
    for (const oldest of this.versions.keys()) {
      if (this.keptLength <= KEPT_LENGTH) break
      this.forget(oldest)
    }
  }

  private forget(key: string): void {
    this.keptLength -= this.versions.get(key)?.size ?? 0
    this.versions.delete(key)
  }
}
