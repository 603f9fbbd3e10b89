import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { type AddressInfo, connect } from 'node:net'
import { join } from 'node:path'
import { createServer } from 'node:tls'
import { getCertificate } from '@vitejs/plugin-basic-ssl'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startTestInspector, temporaryDirectory } from '../../support/inspector.ts'
import { start } from '../../support/processes.ts'

/** The real client, in a process of its own and always given an address and a port. */
function startApp(token: string | null, port: number, options: object, env = {}) {
  const hostname = token ? `${token}@127.0.0.1` : '127.0.0.1'
  const code = `
    import { devToolsEnhancer } from '@redux-devtools/remote'
    import { legacy_createStore as createStore } from 'redux'
    const options = ${JSON.stringify({ realtime: true, ...options, hostname, port })}
    const store = createStore((n = 0) => n + 1, devToolsEnhancer(options))
    store.subscribe(() => console.log('state', store.getState()))
    store.dispatch({ type: 'add' })`
  const where = { cwd: import.meta.dirname, env }
  return start(process.execPath, ['--input-type=module', '-e', code], where)
}

/** Gives its port, and the environment in which Node trusts it. */
async function startTlsProxy(target: number) {
  const dir = temporaryDirectory()
  const pem = await getCertificate(dir)
  const proxy = createServer({ key: pem, cert: pem }, (near) => {
    const far = connect(target, '127.0.0.1')
    near.pipe(far).pipe(near)
    near.on('error', () => {}).on('close', () => far.destroy())
    far.on('error', () => near.destroy())
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  const trusted = join(dir, 'trusted.pem')
  writeFileSync(trusted, pem)
  return { port: (proxy.address() as AddressInfo).port, env: { NODE_EXTRA_CA_CERTS: trusted } }
}

describe.each([undefined, 'secret'])('with the token %s', (token) => {
  async function startServer(limits = {}) {
    const inspector = await startTestInspector({ token }, limits)
    return { ...inspector, appToken: new URL(inspector.appUrl).searchParams.get('token') }
  }

  test('secure: behind a proxy, the app records and takes commands', async () => {
    const { port, appToken, viewer: connectViewer } = await startServer()
    const [proxy, viewer] = [await startTlsProxy(port), await connectViewer()]
    const app = startApp(appToken, proxy.port, { secure: true }, proxy.env)
    const { id } = await vi.waitUntil(() => viewer.sessions[0], { timeout: 20_000 })
    expect((await viewer.load(id)).history.latest).toBe(2)
    await viewer.jump(id, 0)
    await app.printed(/state 1/)
  })

  test('secure: a report goes through the proxy too', async () => {
    const { port, appToken, viewer: connectViewer } = await startServer()
    const [proxy, viewer] = [await startTlsProxy(port), await connectViewer()]
    const sendTo = token && `https://127.0.0.1:${proxy.port}/?token=${appToken}`
    const options = { secure: true, realtime: false, sendOn: 'add', sendTo, id: 7 }
    startApp(appToken, proxy.port, options, proxy.env)
    await expect.poll(() => viewer.sessions).toMatchObject([{ actions: 1, label: 'report from 7' }])
  })

  test.each([true, false])('suppressConnectErrors: %s', async (suppressConnectErrors) => {
    const { port, appToken, viewer: connectViewer } = await startServer({ sockets: 2 })
    const viewer = await connectViewer()
    const admitted = startApp(appToken, port, { suppressConnectErrors })
    await expect.poll(() => viewer.sessions).toMatchObject([{ actions: 1, live: true }])
    const refused = startApp(appToken, port, { suppressConnectErrors })
    await refused.printed(/Socket hung up/)
    expect(refused.stdout.includes('are being suppressed')).toBe(suppressConnectErrors)
    expect(admitted.stdout).not.toMatch(/error/i)
  })
})
