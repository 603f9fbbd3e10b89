import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { build, type BuildOptions } from 'esbuild'
import sirv from 'sirv'
import { onTestFinished } from 'vitest'

/** Serves a folder until the test ends, and gives its address. */
export async function serveFolder(dir: string): Promise<string> {
  const server = createServer(sirv(dir, { dev: true })).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close().closeAllConnections())
  await once(server, 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** Bundles an app for development with esbuild, and serves it. */
export async function bundleAndServe(dir: string, options: BuildOptions = {}): Promise<string> {
  await build({
    absWorkingDir: dir,
    entryPoints: ['./src/index'],
    outfile: join(dir, 'main.js'),
    bundle: true,
    ...options,
  })
  return serveFolder(dir)
}
