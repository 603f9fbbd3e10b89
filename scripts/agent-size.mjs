// What `retrace()` alone adds to a browser bundle, minified and gzipped. It needs a build.
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'tsdown'
import { root } from './project.mjs'

/** @returns {Promise<number>} bytes */
export async function agentSize() {
  const agent = JSON.stringify(join(root, 'dist/neutral/index.js'))
  const [bundle] = await build({
    config: false,
    entry: { app: 'virtual:app' },
    platform: 'browser',
    target: 'es2022',
    minify: true,
    write: false,
    clean: false,
    dts: false,
    logLevel: 'silent',
    plugins: [
      {
        name: 'app',
        resolveId: (id) => (id === 'virtual:app' ? id : undefined),
        load: (id) => (id === 'virtual:app' ? `export { retrace } from ${agent}` : undefined),
      },
    ],
  })
  return gzipSync(bundle?.chunks.map((chunk) => ('code' in chunk ? chunk.code : '')).join('') ?? '')
    .length
}
