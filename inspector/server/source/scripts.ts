import { readFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { AnyMap, type TraceMap } from '@jridgewell/trace-mapping'
import { parseUrl } from '../access/addresses.ts'
import type { Context } from '../context.ts'
import { projectFile } from './project-file.ts'

const FETCH_MS = 3000

export interface Script {
  text: string
  map: TraceMap | undefined
}

/**
 * Loads a script of the app with its source map. A stack is only the app's word, so nothing is
 * read but the project's files, and the dev server that the app's page came from.
 */
export async function loadScript(
  url: URL,
  home: string | undefined,
  { root, guard }: Context,
): Promise<Script | undefined> {
  const read = async (address: URL): Promise<string | undefined> => {
    if (address.protocol === 'data:') return (await fetch(address)).text()
    if (address.protocol === 'file:') {
      const path = fileURLToPath(address)
      const script = projectFile(path.replace(/\.map$/, ''), root)
      return script && readFile(path.endsWith('.map') ? `${script}.map` : script, 'utf8')
    }
    if (address.origin !== home || !guard.isDevelopmentOrigin(home)) return undefined
    const signal = AbortSignal.timeout(FETCH_MS)
    const response = await fetch(address, { signal, redirect: 'error' })
    return response.ok ? response.text() : undefined
  }

  const text = await read(url).catch(() => undefined)
  if (text === undefined) return undefined
  try {
    const reference = [...text.matchAll(/^\/\/[#@] sourceMappingURL=(\S+)/gm)].at(-1)?.[1]
    const address = reference ? parseUrl(reference, url.href) : undefined
    const json = address && (await read(address))
    const base = address?.protocol === 'data:' ? url : address
    return { text, map: json ? new AnyMap(json, base!.href) : undefined }
  } catch {
    return { text, map: undefined }
  }
}
