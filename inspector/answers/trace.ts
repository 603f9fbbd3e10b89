import type { Entry } from '../../core/history/entry.ts'
import type { TraceRequest, TraceResponse } from '../../core/http-api.ts'
import type { WriteSite } from '../../core/protocol.ts'
import { dispatchOf, whyNoStack } from '../../core/query/causes.ts'
import type { Recording } from '../../core/recording/recording.ts'
import { type TraceFrame, unmappedFrames } from '../../core/recording/traces.ts'
import { printable } from '../../core/text/escape.ts'
import { describePath, missingPathMessage, parsePath, resolvePath } from '../../core/text/path.ts'
import { plural } from '../../core/text/units.ts'
import { writeSiteCaveats } from '../../core/text/write-site.ts'
import { messageOf } from '../../core/values/opaque.ts'
import type { Path } from '../../core/values/path.ts'
import { isFile, openRun, type RunSource } from '../sources/run.ts'
import { endpoint, request, withClient } from '../sources/server.ts'
import { assertStates, entryPosition } from './positions.ts'
import type { Answer, Cell } from './types.ts'

/** Where an entry was dispatched and, with a path, which line of the reducer wrote that value. */
export async function traceAnswer(
  source: RunSource,
  id: number,
  typedPath?: string,
): Promise<Answer> {
  const recording = await openRun(source)
  const position = entryPosition(recording, id)
  const path = typedPath === undefined ? undefined : pathAround(recording, position, typedPath)
  const origin = dispatchOf(recording.history, position)
  const dispatched = await framesOf(source, recording, origin)
  const notes = origin.stack ? [] : [whyNoStack(origin)]

  let written: TraceFrame[] | undefined
  if (path) {
    const answer = await askWriter(source, recording, id, path)
    notes.push(...writeSiteCaveats(answer))
    if ('stack' in answer)
      written = await framesOf(source, recording, { stack: answer.stack, time: Date.now() })
  }
  const dispatchTitle = origin.id === id ? 'Dispatched' : `Requested by #${origin.id}`
  return {
    json: {
      dispatched: dispatched.map(frameJson),
      ...(written && { written: written.map(frameJson) }),
    },
    notes,
    rows: () => [
      ...(written ? sectionRows(`${describePath(path!)} was written`, written) : []),
      ...sectionRows(dispatchTitle, dispatched),
    ],
  }
}

/**
 * Finds a typed path in the state after an entry or, for a value that it removed, in the one
 * before.
 */
function pathAround(recording: Recording, position: number, text: string): Path {
  assertStates(recording)
  const typed = parsePath(text)
  const [before, after] = recording.history.aroundEntry(position)
  const resolved = [after, before]
    .map((state) => resolvePath(state, typed))
    .find(({ found }) => found)
  if (!resolved) throw new Error(missingPathMessage(after, typed))
  return resolved.path
}

async function framesOf(
  { url, session }: RunSource,
  { header, traces }: Recording,
  { stack, time }: Pick<Entry, 'stack' | 'time'>,
): Promise<TraceFrame[]> {
  if (!stack) return []
  if (isFile(session)) return traces.get(stack) ?? unmappedFrames(stack)
  const body = JSON.stringify({ session: header.session, stack, time } satisfies TraceRequest)
  const response = await request(endpoint(url, '/api/trace'), { method: 'POST', body })
  return ((await response.json()) as TraceResponse).frames
}

async function askWriter(
  { url, session }: RunSource,
  { header }: Recording,
  id: number,
  path: Path,
): Promise<WriteSite> {
  if (isFile(session)) return { unknown: 'It takes the running app, and a file has none.' }
  return withClient(url, (client) =>
    client.command(header.session, { type: 'written', id, path }),
  ).then(
    (answer) => answer as WriteSite,
    (error: unknown) => ({ unknown: messageOf(error) }),
  )
}

function frameJson({ file, line, column, name, mapped, library }: TraceFrame): object {
  return { file, line, column, name, mapped, library }
}

function sectionRows(title: string, frames: TraceFrame[]): Cell[][] {
  if (frames.length === 0) return []
  const own = frames.filter(({ library }) => !library)
  const libraryFrames = frames.length - own.length
  const lines: Cell[] = [
    [printable(title), 'bold'],
    ...own.flatMap((frame, index) => [frameLine(frame), ...(index === 0 ? codeLines(frame) : [])]),
    ...(libraryFrames > 0
      ? [[`  ${plural(libraryFrames, 'library frame')}`, 'gray'] satisfies Cell]
      : []),
  ]
  return lines.map((line) => [line])
}

function frameLine({ name, file, line, column, mapped, reason }: TraceFrame): Cell {
  const where = mapped ? `${file}:${line}:${column}` : `${file}, not mapped. ${reason ?? ''}`
  return [printable(`  at ${name || '(anonymous)'} in ${where}`), mapped ? 'cyan' : 'yellow']
}

function codeLines({ source, line }: TraceFrame): Cell[] {
  return (source?.lines ?? []).map((text, index) => {
    const number = source!.firstLine + index
    const code = `${String(number).padStart(5)} | ${printable(text.replaceAll('\t', '  '))}`
    return number === line ? `  >${code}` : [`   ${code}`, 'gray']
  })
}
