import { basename } from 'node:path'
import { DEFAULT_URL } from '../../../core/protocol.ts'
import { type InspectorOptions, startInspector } from '../../server/index.ts'
import { endpoint, isRetraceAt, upload } from '../../sources/server.ts'
import { openWindow } from '../terminal/window.ts'

export async function serve(
  file: string | undefined,
  options: InspectorOptions & { open: boolean },
): Promise<void> {
  const bytes = file && (await (await import('../../sources/file.ts')).readFileBytes(file))
  let url = await listen(options)
  if (bytes) url += `#session=${await upload(url, basename(file), bytes)}`
  console.log(url.replace(/#.*/, ''))
  if (options.open) void openWindow(url)
}

/** Starts a server and gives its address. If Retrace has the default port already, it gives that. */
async function listen(options: InspectorOptions): Promise<string> {
  try {
    const { url, close } = await startInspector(options)
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.once(signal, () => void close().then(() => process.exit()))
    return url
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
    if (!isTaken || options.port !== undefined || !(await isRetraceAt(DEFAULT_URL))) throw error
    console.error('Retrace is running already, and keeps the options that it was started with.')
    return endpoint(DEFAULT_URL, '/').href.replace(/\/$/, '')
  }
}
