import { isAbsolute, join, relative } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { originalPositionFor, sourceContentFor } from '@jridgewell/trace-mapping'
import type { TraceFrame } from '../../../core/http-api.ts'
import { parseUrl } from '../access/addresses.ts'
import type { Context } from '../context.ts'
import { projectFile } from './project-file.ts'
import { loadScript, type Script } from './scripts.ts'

const MAX_FRAMES = 50
const CONTEXT_LINES = 3
const MAX_LINE_LENGTH = 240
/** V8 writes `at name (place:1:2)` or `at place:1:2`; Firefox and Safari write `name@place:1:2`. */
const FRAME = /^(?:at (?:async )?(?:(.*?) \()?|([^@]*)@)(.+?):(\d+):(\d+)\)?$/

/** The frames of a stack in the app's own sources, the app's before those of libraries. */
export async function resolveStack(
  stack: string,
  home: string | undefined,
  context: Context,
): Promise<TraceFrame[]> {
  const scripts = new Map<string, Promise<Script | undefined>>()
  const resolve = async (text: string): Promise<TraceFrame[]> => {
    const [, v8Name, otherName, place, line, column] = FRAME.exec(text.trim().slice(0, 2000)) ?? []
    const url = place && (isAbsolute(place) ? pathToFileURL(place) : parseUrl(place))
    if (!url) return []
    const frame = { name: v8Name ?? otherName ?? '', line: Number(line), column: Number(column) }
    if (isLibrary(url)) return [{ ...frame, ...locate(url, context.root), library: true }]
    if (!scripts.has(place)) scripts.set(place, loadScript(url, home, context))
    return [mapped(frame, url, await scripts.get(place), context.root)]
  }
  const frames = (await Promise.all(stack.split('\n').slice(0, MAX_FRAMES).map(resolve))).flat()
  return frames.sort((a, b) => Number(a.library) - Number(b.library))
}

function isLibrary({ href }: URL): boolean {
  return /node_modules|^node:/.test(href)
}

function mapped(
  frame: Pick<TraceFrame, 'name' | 'line' | 'column'>,
  url: URL,
  script: Script | undefined,
  root: string,
): TraceFrame {
  let { line, column } = frame
  let text: string | null | undefined = script?.text
  if (script?.map && line > 0 && column > 0) {
    const original = originalPositionFor(script.map, { line, column: column - 1 })
    if (original.source !== null) {
      line = original.line
      column = original.column + 1
      url = parseUrl(original.source) ?? url
      text = sourceContentFor(script.map, original.source)
    }
  }
  const firstLine = Math.max(1, line - CONTEXT_LINES)
  const lines = text
    ?.split(/\r?\n/)
    .slice(firstLine - 1, line + CONTEXT_LINES)
    .map((it) => it.slice(0, MAX_LINE_LENGTH))
  const source = lines && { firstLine, lines }
  return { name: frame.name, line, column, ...locate(url, root), library: isLibrary(url), source }
}

/** A dev server serves the project's root at `/`, and Vite other files under `/@fs/`. */
function locate(url: URL, root: string): Pick<TraceFrame, 'file' | 'path'> {
  try {
    const served = decodeURIComponent(url.pathname).replace(/^\/@fs/, '')
    const candidates =
      url.protocol === 'file:' ? [fileURLToPath(url)] : [join(root, served), served]
    const path = candidates.map((it) => projectFile(it, root)).find(Boolean)
    return { file: path ? relative(root, path) : served.replace(/^.*node_modules\/|^\//, ''), path }
  } catch {
    return { file: url.pathname }
  }
}
