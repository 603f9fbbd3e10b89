import { LineJoiner } from '../../../../core/client/line-joiner.ts'
import { type ImportLine, JSON_LINES } from '../../../../core/http-api.ts'
import { request } from './http.ts'

/** Imports a file into the server, and gives the id of its run. */
export async function upload(
  file: File,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<string> {
  const path = `/api/import?name=${encodeURIComponent(file.name)}`
  const headers = { Accept: JSON_LINES }
  const response = await request(path, { method: 'POST', body: file, headers, signal })
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
  const lines = new LineJoiner()
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    for (const text of lines.push(piece.value)) {
      const line = JSON.parse(text) as ImportLine
      if ('error' in line) throw new Error(line.error)
      if ('session' in line) return line.session
      onProgress(line.progress)
    }
  }
  throw new Error('The server stopped before it had read the file.')
}
