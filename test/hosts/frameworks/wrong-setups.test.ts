import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { freePort } from '../../support/processes.ts'
import { createApp, HOSTS } from '../support/app.ts'
import { recipe } from '../support/recipes.ts'
import { openWorkspace, startTool } from '../support/workspace.ts'
import { startViteApp } from '../vite/vite-app.ts'

const REGISTER = "import 'redux-retrace/register'\n"

const hintsIn = (problems: string[]) => problems.filter((text) => text.includes('Retrace:'))

async function startNext(dir: string, bundler: string, inspectorPort: number) {
  const port = String(await freePort())
  const args = ['dev', `--${bundler}`, '--hostname', '127.0.0.1', '--port', port]
  const next = startTool('next/dist/bin/next', args, dir, inspectorPort)
  await next.printed(/Ready/)
  return { next, url: `http://127.0.0.1:${port}` }
}

describe('Next.js', () => {
  async function open(bundler: string, file: string, after = '') {
    const { inspector, page, problems } = await openWorkspace()
    const dir = createApp('next', [])
    const source = readFileSync(join(dir, file), 'utf8')
    writeFileSync(join(dir, file), source.replace(after, after + REGISTER))
    const { next, url } = await startNext(dir, bundler, inspector.port)
    await page.goto(url, { timeout: 150_000 })
    return { problems, output: () => next.stdout + next.stderr }
  }

  test('says where the import belongs, if it follows that of the store', async () => {
    const { problems, output } = await open('turbopack', 'Counter.jsx', "from './make-store'\n")
    await expect
      .poll(() => hintsIn(problems))
      .toEqual([expect.stringMatching(/not recorded.*instrumentation-client/)])
    expect(output()).not.toContain('server component')
  })

  test.each(['turbopack', 'webpack'])(
    'with %s, says so too if it is in a server component',
    async (bundler) => {
      const { output } = await open(bundler, 'app/layout.jsx')
      await expect.poll(output).toMatch(/Retrace: .*server component.*instrumentation-client/)
    },
  )
})

describe("beside a chart's store, which is recorded", () => {
  function switchOff(dir: string) {
    const file = join(dir, 'make-store.js')
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace('{ reducer }', '{ reducer, devTools: false }'),
    )
  }

  test('the Vite plugin tells of devTools: false', async () => {
    const { page, url, dir, problems } = await startViteApp({ app: 'charts' })
    switchOff(dir)
    await page.goto(url)
    await expect.poll(() => hintsIn(problems())).toEqual([expect.stringMatching('devTools: false')])
  })

  test('so does register, where the stack tells a library from the app', async () => {
    const { inspector, page, problems } = await openWorkspace()
    const dir = createApp('charts', recipe('Next.js'))
    switchOff(dir)
    cpSync(join(HOSTS, 'apps/next/next.config.mjs'), join(dir, 'next.config.mjs'))
    const { url } = await startNext(dir, 'turbopack', inspector.port)
    await page.goto(url, { timeout: 150_000 })
    await expect.poll(() => hintsIn(problems)).toEqual([expect.stringMatching('devTools: false')])
  })

  test('nothing is said of a page that has only charts', async () => {
    const { page, url, dir, problems, inspector } = await startViteApp({ app: 'charts' })
    writeFileSync(
      join(dir, 'src/index.js'),
      `import { createElement } from 'react'
      import { createRoot } from 'react-dom/client'
      import { LineChart } from 'recharts'
      createRoot(document.body).render(createElement(LineChart, { width: 99, height: 99 }))`,
    )
    const viewer = await inspector.viewer()
    await page.goto(url)
    await expect.poll(() => viewer.sessions[0]?.place?.maker).toBe('library')
    // This timer was started after the agent's would be, and is as long.
    await page.evaluate('new Promise((resolve) => setTimeout(resolve, 1500))')
    expect(hintsIn(problems())).toEqual([])
  })
})
