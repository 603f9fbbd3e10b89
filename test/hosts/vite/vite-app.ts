import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort } from '../../support/processes.ts'
import { createApp } from '../support/app.ts'
import { recipe, type Snippet } from '../support/recipes.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'

interface ViteApp {
  app?: string
  snippets?: Snippet[]
  /** Source of the config that the app has beside the recipe's. */
  config?: string
  /** Source of options for the plugin, which the recipe calls without any. */
  options?: string
  tool?: string
}

/** Starts an app that follows the Vite recipe of docs/setup.md. Its page is not open yet. */
export async function startViteApp({
  app = 'esm',
  snippets = [],
  config = '{}',
  options = '',
  tool = 'vite/bin/vite.js',
}: ViteApp = {}) {
  const workspace = await openWorkspace()
  const code = recipe('Vite')[0].code.replace('retrace()', `retrace(${options})`)
  const dir = createApp(app, [{ file: 'recipe.mjs', code }, ...snippets])
  const html = join(dir, 'index.html')
  const script = 'type="module" src="/src/index.js"'
  writeFileSync(html, readFileSync(html, 'utf8').replace('defer src="/main.js"', script))
  writeFileSync(
    join(dir, 'merged.config.mjs'),
    `import { mergeConfig } from 'vite'
    import recipe from './recipe.mjs'
    export default mergeConfig(mergeConfig(recipe, { cacheDir: 'node_modules/.vite' }), ${config})`,
  )
  const port = await freePort()
  const args = ['dev', '--config', 'merged.config.mjs', '--host', '127.0.0.1', '--port', `${port}`]
  const vite = startTool(tool, args, dir, workspace.inspector.port)
  const url = await vite.printed(/(?<=Local: +)http\S+(?=\n)/)
  const agentSockets = new Set<string>()
  workspace.page.on('websocket', (socket) =>
    socket.on('framesent', ({ payload }) => {
      if (payload.includes('"type":"open"')) agentSockets.add(socket.url().split('?')[0])
    }),
  )
  workspace.page.on('response', (response) => {
    if (response.status() === 404 && !response.url().endsWith('/favicon.ico'))
      workspace.problems.push(`Not found: ${response.url()}`)
  })
  // Redux Toolkit warns when the machine is slow, and Vite's page for "still bundling" has no icon.
  const problems = () =>
    workspace.problems.filter((text) => !/Middleware took|status of 404/.test(text))
  return { ...workspace, problems, vite, port, url, dir, agentSockets }
}
