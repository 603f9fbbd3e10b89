import {
  decodedMappings,
  originalPositionFor,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping'
import { appFramesFirst, type TraceFrame, unmappedFrame } from '../../../core/recording/traces.ts'
import { isLibraryAddress, parseStack, type StackFrame } from '../../../core/text/stack.ts'
import { messageOf } from '../../../core/values/opaque.ts'
import { isWebpackModule, matchLine } from './bundlers.ts'
import { isOwnBuild, nameWithin } from './project-file.ts'
import {
  CHANGED,
  findRunningCode,
  type RunningCode,
  type StackContext,
  Unmapped,
} from './running-code.ts'
import type { Scripts } from './scripts.ts'
import { fileHolding, fileNamed, splitLines } from './source-file.ts'
import { candidatePaths, pathOfAddress } from './source-paths.ts'

const CONTEXT_LINES = 3
const MAX_LINE_LENGTH = 240

/** A position in a source. */
interface Original {
  address: string
  line: number
  column: number
  text?: string | undefined
  path?: string | undefined
}

interface Resolved {
  frame: TraceFrame
  /** The frame is a middleware's, handing the action on. */
  callsNext?: boolean
}

/** The frames of a stack in the app's own sources, the app's before those of libraries. */
export async function resolveStack(
  stack: string,
  context: StackContext,
  scripts: Scripts,
): Promise<TraceFrame[]> {
  const resolve = async (frame: StackFrame): Promise<Resolved> => {
    if (isLibraryAddress(frame.address)) return { frame: unmappedFrame(frame) }
    try {
      const code = await findRunningCode(frame, context, scripts)
      return describe(frame.name, originalOf(code), code.roots)
    } catch (error) {
      const reason =
        error instanceof Unmapped
          ? error.message
          : `Its source map is damaged: ${messageOf(error)}.`
      return { frame: unmappedFrame(frame, reason) }
    }
  }
  const resolved = await Promise.all(parseStack(stack).map(resolve))
  return appFramesFirst(withoutMiddleware(resolved.filter(({ frame }) => !isOurFrame(frame))))
}

function isOurFrame({ library, file, path }: TraceFrame): boolean {
  if (library) return /^(\.vite\/deps\/)?redux-retrace\b/.test(file)
  return isOwnBuild(path ?? candidatePaths(file, [])[0] ?? '')
}

/** Drops the frames of middleware that only passed the action on, which a stack may start with. */
function withoutMiddleware(stack: Resolved[]): TraceFrame[] {
  const caller = stack.findIndex(({ frame, callsNext }) => !frame.library && !callsNext)
  const passed = stack.slice(0, Math.max(0, caller)).findLastIndex(({ callsNext }) => callsNext)
  return stack.slice(passed + 1).map(({ frame }) => frame)
}

function originalOf(code: RunningCode): Original {
  const { script, frame, roots, loaded } = code
  const { map } = script
  if (!map) return withoutMap(code)
  const position = originalPositionFor(map, { line: frame.line, column: frame.column - 1 })
  if (position.source === null) throw new Unmapped('Its source map has no source for this code.')
  const address = position.source
  const original = { address, line: position.line, column: position.column + 1 }
  if (isLibraryAddress(address)) return original

  const content = sourceContentFor(map, address) ?? undefined
  const same = content === undefined ? undefined : fileHolding(address, content, roots)
  if (same) return { ...original, text: same.text, path: same.path }
  const named = fileNamed(address, roots)
  const isEdited = named !== undefined && named.modified > loaded
  if (content === undefined)
    return { ...original, text: isEdited ? undefined : named?.text, path: named?.path }
  // webpack's `cheap` maps lead only as far as the code that its loaders made.
  if (named && !isEdited && address.startsWith('webpack') && isCheap(map))
    return byMatchingLine(code, address, content, original.line)
  // A file of that name with another text is this one after an edit, or another project's.
  return { ...original, text: content, path: isEdited ? named.path : undefined }
}

function withoutMap(code: RunningCode): Original {
  const { script, frame, roots } = code
  const { address, text } = script
  if (isWebpackModule(address)) return byMatchingLine(code, address, text, frame.line)
  if (script.mapReference) throw new Unmapped('Its source map cannot be read.')
  const file = script.isBundle ? undefined : fileHolding(address, text, roots)
  if (!file) throw new Unmapped('Its script has no source map.')
  return { address, line: frame.line, column: frame.column, text: file.text, path: file.path }
}

function byMatchingLine(
  { roots, loaded }: RunningCode,
  address: string,
  compiled: string,
  compiledLine: number,
): Original {
  const file = fileNamed(address, roots)
  if (file && file.modified > loaded) throw new Unmapped(CHANGED)
  const line = file && matchLine(compiled, compiledLine, file.text)
  if (!line)
    throw new Unmapped("webpack made no map to the source. Set devtool: 'eval-source-map'.")
  const column = splitLines(file.text)[line - 1]!.search(/\S/) + 1
  return { address, line, column, text: file.text, path: file.path }
}

function isCheap(map: TraceMap): boolean {
  return decodedMappings(map).every((segments) => segments.length <= 1)
}

function describe(name: string, original: Original, roots: string[]): Resolved {
  const { address, line, column, text, path } = original
  const library = isLibraryAddress(address)
  const written = pathOfAddress(address).replace(/^.*node_modules\/|^.*\/@fs(?=\/)|^\.?\//, '')
  const file = path === undefined ? written : (nameWithin(path, roots) ?? path)
  const frame: TraceFrame = { name, file, line, column, mapped: true, library, path }
  if (text === undefined) return { frame }

  const lines = splitLines(text)
  if (line > lines.length) throw new Unmapped('Its source map names a line that the file lacks.')
  const firstLine = Math.max(1, line - CONTEXT_LINES)
  const shown = lines.slice(firstLine - 1, line + CONTEXT_LINES)
  frame.source = { firstLine, lines: shown.map((it) => it.slice(0, MAX_LINE_LENGTH)) }
  const isInMiddleware = lines
    .slice(0, line)
    .some((it) => /\bnext(:[^()]*)?\)?\s*=>|function\s*\w*\(next\b/.test(it))
  const call = lines[line - 1]!.slice(column - 1)
  return { frame, callsNext: isInMiddleware && /^[^(]*(?<![.\w$])next\([^)]/.test(call) }
}
