import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { build } from 'vite'

/** Serves a page with a development bundle of one script. */
export async function servePage(entry) {
  // Vite's build would set it to production, which turns Retrace off in the processes that follow.
  process.env.NODE_ENV ??= 'development'
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"development"' },
    resolve: {
      alias: {
        'redux-retrace': join(import.meta.dirname, '../dist/neutral/index.js'),
      },
    },
    build: { write: false, minify: false, lib: { entry, formats: ['iife'], name: 'app' } },
  })
  const site = createServer(({ url }, response) => {
    const isScript = url === '/app.js'
    response.setHeader('Content-Type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`)
    response.end(isScript ? output[0].code : '<!doctype html><body><script src="/app.js"></script>')
  })
  await once(site.listen(0, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${site.address().port}/`, close: () => site.close() }
}
