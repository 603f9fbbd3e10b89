import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test, vi } from 'vitest'
import { useBrowser } from '../../support/browser.ts'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { CLI, start } from '../../support/processes.ts'
import { add, calculator, storeOf } from '../../support/stores.ts'

const browser = useBrowser()
const token = 'open&amp;"sesame'
const run = (args: string[], env = {}) => start(process.execPath, [CLI, ...args], { env })

test('the server and the commands take the token from RETRACE_TOKEN', async () => {
  const server = run(['--port', '0', '--no-save', '--no-open'], { RETRACE_TOKEN: token })
  const { origin } = new URL(await server.printed(/http:\S+(?=\n)/))
  const sessions = (env = {}) => run(['sessions', '--json', '--url', origin], env).ended
  expect(await sessions({ RETRACE_TOKEN: token })).toMatchObject({ code: 0, stdout: '[]\n' })
  expect((await sessions()).stderr).toContain('Set RETRACE_TOKEN')
  expect((await sessions({ RETRACE_TOKEN: 'old' })).stderr).toContain('in RETRACE_TOKEN is wrong')
  const inAddress = run(['sessions', '--url', `${origin}/?token=old`], { RETRACE_TOKEN: token })
  expect((await inAddress.ended).stderr).toContain('in the address is wrong')
})

test('a command that is given the record token is told that it can only record', async () => {
  const { appUrl } = await startTestInspector({ token })
  const { code, stderr } = await run(['sessions', '--url', appUrl]).ended
  expect([code, stderr]).toEqual([1, expect.stringContaining('can only record')])
})

test("the token is not on the browser's command line, and the window opens all the same", async () => {
  const PATH = temporaryDirectory()
  const called = join(PATH, 'arguments')
  writeFileSync(join(PATH, 'chromium'), `#!/bin/sh\necho "$@" > '${called}'`, { mode: 0o700 })
  const env = { PATH, DISPLAY: ':99', CI: undefined, BROWSER: undefined, RETRACE_TOKEN: token }
  const server = run(['--port', '0', '--no-save'], env)
  const url = await server.printed(/http:\S+(?=\n)/)
  const args = await vi.waitUntil(() => existsSync(called) && readFileSync(called, 'utf8'), 20_000)
  expect(args).not.toMatch(/sesame/)
  const address = args.trim().replace('--app=', '')
  const file = fileURLToPath(address)
  expect([file, dirname(file)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0])

  storeOf(calculator, { url }).dispatch(add(1))
  const page = await browser.newPage()
  await page.goto(address)
  await page.getByRole('row').filter({ hasText: 'add' }).waitFor()
  server.child.kill('SIGINT')
  await server.ended
  expect(existsSync(file)).toBe(false)
})
