import { chmodSync, readdirSync, statSync } from 'node:fs'
import { Server } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { cli } from '../../support/processes.ts'
import { calculator, storeOf } from '../../support/stores.ts'
import { recordRun } from './raw-agent.ts'

test('the server listens on 127.0.0.1 alone, without TLS and without a token', async () => {
  const listen = vi.spyOn(Server.prototype, 'listen')
  onTestFinished(() => listen.mockRestore())
  const { port } = await startTestInspector()
  expect(listen.mock.contexts.map((server: any) => server.address().address)).toEqual(['127.0.0.1'])
  expect((await fetch(`http://127.0.0.1:${port}/api/sessions`)).status).toBe(200)
})

test("a directory that exists keeps its mode, and the recordings in it are their owner's alone", async () => {
  const dir = temporaryDirectory()
  chmodSync(dir, 0o755)
  await recordRun((await startTestInspector({ dir })).agentUrl, 'run', 1)
  const modes = ['.', ...readdirSync(dir)].map((name) => statSync(join(dir, name)).mode & 0o777)
  expect(modes).toEqual([0o755, 0o600, 0o600])
})

test('an action that is typed is parsed, never evaluated', async () => {
  const { url } = await startTestInspector()
  const store = storeOf(calculator, { url })
  await store.retrace.flush()
  const dispatch = (by: string) => cli('dispatch', `{ type: 'add', by: ${by} }`, '--url', url)
  expect([(await dispatch('1 + 1')).code, (await dispatch('5')).code]).toEqual([2, 0])
  expect(store.getState()).toEqual({ n: 5 })
})
